import { type Endpoints, LocalCluster, type LocalClusterOptions } from '@pawl/cluster';
import type { ServerOptions, TestServer } from './server';
import { temporaryFolder } from './temporary-folder';

/** The broker and the PostgreSQL server of this Jest run. */
export function sharedEndpoints(): Endpoints {
  const endpoints = process.env['PAWL_TEST_ENDPOINTS'];
  if (!endpoints) throw new Error('This test needs a cluster: run it with `npm run test:cluster`.');
  return JSON.parse(endpoints) as Endpoints;
}

export type ClusterOptions = ServerOptions &
  Partial<Pick<LocalClusterOptions, 'replicas' | 'runners'>> & { endpoints?: Endpoints };

/** Two replicas of each service of the built Pawl, and a runner. */
export class ClusterServer implements TestServer {
  private constructor(
    readonly cluster: LocalCluster,
    private readonly lines: string[],
  ) {}

  static async create({ executor, env, replicas = 2, runners = 1, endpoints }: ClusterOptions): Promise<ClusterServer> {
    const lines: string[] = [];
    const cluster = await LocalCluster.create(endpoints ?? sharedEndpoints(), {
      folder: temporaryFolder(),
      replicas,
      runners: executor === 'none' ? 0 : runners,
      executor,
      env,
      onLine: (_name, line) => lines.push(line),
    });
    return new ClusterServer(cluster, lines);
  }

  get url(): string {
    return this.cluster.url;
  }

  output(): string {
    return this.lines.join('\n');
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.cluster.start().catch(async (error: unknown) => {
      await this.kill();
      throw error;
    });
  }

  kill(): Promise<void> {
    return this.cluster.kill();
  }

  stop(): Promise<void> {
    return this.cluster.stop();
  }
}
