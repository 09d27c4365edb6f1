import { SERVICE_NAMES, type ServiceName } from '@pawl/contracts';
import { randomBytes } from 'node:crypto';
import path from 'node:path';
import { freePort } from './free-port';
import type { Endpoints } from './infrastructure';
import { createDatabase } from './postgresql';
import { Process, type ProcessDefinition } from './process';

export interface LocalClusterOptions {
  /** For blobs, caches and the runners' work. */
  folder: string;
  replicas: number;
  runners: number;
  executor: string;
  /** Settings for every process. They win over the cluster's own. */
  env: Record<string, string | undefined>;
  /** Options for Node itself. */
  nodeArgs?: (processName: string) => string[];
  onLine?: (processName: string, line: string) => void;
}

export interface Replica {
  service: ServiceName;
  process: Process;
  url: string;
  monitorUrl: string;
}

const loopback = (port: number): string => `http://127.0.0.1:${port}`;

/** Every service of the built Pawl as processes of this machine, with a database and topics of their own. */
export class LocalCluster {
  private constructor(
    readonly replicas: Replica[],
    readonly runners: Process[],
    /** What every service was given. */
    readonly settings: Record<string, string | undefined>,
  ) {}

  /** Does not start it. */
  static async create({ databaseUrl, kafkaAddress }: Endpoints, options: LocalClusterOptions): Promise<LocalCluster> {
    const { folder, nodeArgs, onLine } = options;
    const places: { service: ServiceName; name: string; port: number; monitorPort: number }[] = [];
    for (const service of SERVICE_NAMES) {
      for (let n = 1; n <= options.replicas; n += 1)
        places.push({ service, name: `${service}-${n}`, port: await freePort(), monitorPort: await freePort() });
    }
    const urlsOf = (name: ServiceName): string[] =>
      places.filter(({ service }) => service === name).map(({ port }) => loopback(port));
    const gateways = urlsOf('gateway');
    const settings: Record<string, string | undefined> = {
      PAWL_SECRET: randomBytes(32).toString('hex'),
      PAWL_ADMIN_TOKEN: randomBytes(24).toString('hex'),
      PAWL_RUNNER_TOKEN: randomBytes(24).toString('hex'),
      PAWL_DATABASE_URL: await createDatabase(databaseUrl),
      PAWL_KAFKA_BROKERS: kafkaAddress,
      PAWL_KAFKA_PREFIX: `pawl-${randomBytes(4).toString('hex')}`,
      PAWL_PUBLIC_URL: gateways[0],
      PAWL_DATA_DIR: folder,
      ...Object.fromEntries(SERVICE_NAMES.map((name) => [urlVariable(name), urlsOf(name).join(',')])),
      ...options.env,
    };
    const pawl = (
      name: string,
      args: string[],
      env: NodeJS.ProcessEnv,
      life: Pick<ProcessDefinition, 'ready' | 'stopSignals'>,
    ): Process =>
      new Process({
        name,
        command: process.execPath,
        args: [...(nodeArgs?.(name) ?? []), path.resolve('dist/bin/pawl'), ...args],
        env: { PATH: process.env['PATH'], ...env },
        ...life,
        onLine: (line) => onLine?.(name, line),
      });

    const replicas = places.map(({ service, name, port, monitorPort }) => {
      const args = ['serve', service, '--host', '127.0.0.1', '--port', `${port}`, '--monitor-port', `${monitorPort}`];
      const env = { ...settings, PAWL_LOG_LEVEL: 'info', PAWL_CACHE_DIR: path.join(folder, name) };
      return {
        service,
        process: pawl(name, args, env, { ready: /"msg":"ready"/ }),
        url: loopback(port),
        monitorUrl: loopback(monitorPort),
      };
    });
    const runners = Array.from({ length: options.runners }, (_, index) => {
      const name = `runner-${index + 1}`;
      const env = {
        ...options.env,
        PAWL_URL: gateways[index % gateways.length],
        PAWL_TOKEN: settings['PAWL_RUNNER_TOKEN'],
      };
      const args = ['runner', '--executor', options.executor, '--work-dir', path.join(folder, name)];
      // A second signal aborts the builds in hand.
      return pawl(name, args, env, { ready: /takes builds from/, stopSignals: ['SIGTERM', 'SIGINT'] });
    });
    return new LocalCluster(replicas, runners, settings);
  }

  replicasOf(service: ServiceName): Replica[] {
    return this.replicas.filter((replica) => replica.service === service);
  }

  /** The first gateway's. */
  get url(): string {
    return this.replicasOf('gateway')[0]?.url as string;
  }

  /** Starts whatever is not running. */
  async start(): Promise<void> {
    await Promise.all(this.replicas.map((replica) => replica.process.start()));
    await Promise.all(this.runners.map((runner) => runner.start()));
  }

  async stop(): Promise<void> {
    await Promise.all(this.runners.map((runner) => runner.stop()));
    await Promise.all(this.replicas.map((replica) => replica.process.stop()));
  }

  async kill(): Promise<void> {
    await Promise.all([...this.runners, ...this.replicas.map((replica) => replica.process)].map((each) => each.kill()));
  }
}

const urlVariable = (service: ServiceName): string => `PAWL_${service.toUpperCase().replace('-', '_')}_URL`;
