import { Infrastructure, type LocalCluster, type Process } from '@pawl/cluster';
import { startCluster, type TestCluster } from '@pawl/testing';

/** A cluster with a broker and a database of its own, so that they too may be killed. */
export class FaultyCluster {
  private constructor(
    readonly pawl: TestCluster,
    readonly infrastructure: Infrastructure,
  ) {}

  static async start(): Promise<FaultyCluster> {
    const infrastructure = await Infrastructure.start();
    try {
      // A build whose runner was killed, or never heard that it had won the claim, ends with its lease.
      const env = { PAWL_LEASE_SECONDS: '20', PAWL_CONCURRENCY: '2' };
      return new FaultyCluster(
        await startCluster({ endpoints: infrastructure.endpoints, runners: 2, env }),
        infrastructure,
      );
    } catch (error) {
      await infrastructure.stop();
      throw error;
    }
  }

  get cluster(): LocalCluster {
    return this.pawl.cluster;
  }

  get processes(): Process[] {
    const { kafka, postgresql } = this.infrastructure;
    return [postgresql, kafka, ...this.cluster.replicas.map((replica) => replica.process), ...this.cluster.runners];
  }

  /** Ends a process without warning. PostgreSQL's SIGQUIT is a crash that takes its backends along, as a power cut would. */
  crash(victim: Process): Promise<void> {
    return victim === this.infrastructure.postgresql ? victim.end('SIGQUIT') : victim.kill();
  }

  async stop(): Promise<void> {
    await this.cluster.kill();
    await this.infrastructure.stop();
  }
}
