import { Server } from './server';

interface BenchOptions {
  shape: 'embedded' | 'cluster';
  /** How long a rate is measured. */
  seconds: number;
  /** The part of the full size that the phases of growth use. */
  scale: number;
  profile?: string;
}

/** The servers of one run of the benchmarks. */
export class Bench {
  private readonly servers = new Set<Server>();
  private shared?: Promise<Server>;

  constructor(readonly options: BenchOptions) {}

  /** The one that the phases of speed share. Nothing runs its builds. */
  server(): Promise<Server> {
    const { shape, profile } = this.options;
    return (this.shared ??= this.started(
      shape === 'cluster' ? Server.cluster(profile) : Server.embedded('none', profile),
    ));
  }

  /** Lends `work` a new embedded server. */
  async withOwnServer<T>(executor: 'none' | 'host', work: (server: Server) => Promise<T>): Promise<T> {
    if (this.options.shape === 'cluster') throw new Error('This phase measures only the embedded shape.');
    const server = await this.started(Server.embedded(executor, this.options.profile));
    return work(server).finally(() => server.stop());
  }

  async stop(): Promise<void> {
    await Promise.all([...this.servers].map((server) => server.stop()));
  }

  private async started(creating: Promise<Server>): Promise<Server> {
    const server = await creating;
    this.servers.add(server);
    await server.start();
    return server;
  }
}
