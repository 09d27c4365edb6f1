import { freePort, Infrastructure, LocalCluster, Process } from '@pawl/cluster';
import { operationsApi, type Principal } from '@pawl/contracts';
import { Jwts, Keyring } from '@pawl/service-kit';
import { temporaryFolder, until } from '@pawl/testing';
import { randomBytes } from 'node:crypto';
import path from 'node:path';
import { Client } from './client';
import { cpuMsOf, residentMbOf } from './usage';

const env = { PAWL_SECRET: randomBytes(32).toString('hex'), PAWL_ADMIN_TOKEN: randomBytes(24).toString('hex') };
const jwts = new Jwts(new Keyring(env.PAWL_SECRET));

const profilingInto = (folder?: string): string[] => (folder ? ['--cpu-prof', '--cpu-prof-dir', folder] : []);

/** The built Pawl with its default settings, and what its processes use. */
export class Server {
  readonly admin: Client;

  private constructor(
    private readonly url: string,
    readonly folder: string,
    private readonly processes: Process[],
    private readonly infrastructure?: Infrastructure,
  ) {
    this.admin = new Client(url, env.PAWL_ADMIN_TOKEN);
  }

  /** With `profile`, each stop leaves a CPU profile in that folder. */
  static async embedded(executor: 'none' | 'host', profile?: string): Promise<Server> {
    const [folder, port] = [temporaryFolder(), await freePort()];
    const serve = ['serve', '--port', `${port}`, '--data-dir', folder, '--executor', executor];
    const pawl = new Process({
      name: 'pawl',
      command: process.execPath,
      args: [...profilingInto(profile), path.resolve('dist/bin/pawl'), ...serve],
      env: { PATH: process.env['PATH'], ...env },
      ready: /listening on/,
    });
    return new Server(`http://127.0.0.1:${port}`, folder, [pawl]);
  }

  /** One replica of each service, on PostgreSQL and Kafka. With `profile`, each has a folder of profiles in it. */
  static async cluster(profile?: string): Promise<Server> {
    const folder = temporaryFolder();
    const infrastructure = await Infrastructure.start();
    const nodeArgs = (name: string): string[] => profilingInto(profile && path.join(profile, name));
    const options = { folder, replicas: 1, runners: 0, executor: 'none', env, nodeArgs };
    const { url, replicas } = await LocalCluster.create(infrastructure.endpoints, options);
    const processes = replicas.map((replica) => replica.process);
    return new Server(url, folder, processes, infrastructure);
  }

  /** The token is signed here, as a runner would have been handed one with its build. */
  as(principal: Principal): Client {
    return new Client(this.url, jwts.sign(principal, 3600));
  }

  async start(): Promise<void> {
    await Promise.all(this.processes.map((each) => each.start()));
  }

  async stop(): Promise<void> {
    await Promise.all(this.processes.map((each) => each.stop()));
    await this.infrastructure?.stop();
  }

  /** Waits until every service has consumed every event. */
  async settled(): Promise<void> {
    await until(async () => {
      const services = await this.admin.call(operationsApi.services, {});
      const troubled = services.find(({ status }) => !status || status.parked > 0);
      if (troubled) throw new Error(`A service is in trouble: ${JSON.stringify(troubled)}`);
      return services.every(({ status }) => status?.consumers.every(({ lag }) => lag === 0));
    });
  }

  /** `work` gives its number of operations. The time includes what they leave the services to do afterwards. */
  async measure(work: () => Promise<number>): Promise<{ perSecond: number; cpuMs: number }> {
    const [began, cpuBefore] = [performance.now(), this.sum(cpuMsOf)];
    const count = await work();
    await this.settled();
    return { perSecond: (count * 1000) / (performance.now() - began), cpuMs: (this.sum(cpuMsOf) - cpuBefore) / count };
  }

  residentMb(): number {
    return this.sum(residentMbOf);
  }

  async peakMbDuring(work: () => Promise<unknown>): Promise<number> {
    let peak = this.residentMb();
    const sampling = setInterval(() => (peak = Math.max(peak, this.residentMb())), 50);
    await work().finally(() => clearInterval(sampling));
    return peak;
  }

  private sum(usageOf: (pid: number) => number): number {
    return this.processes.reduce((total, { pid }) => total + (pid === undefined ? 0 : usageOf(pid)), 0);
  }
}
