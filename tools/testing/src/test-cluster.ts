import { ApiClient } from '@pawl/api-client';
import type { LocalCluster } from '@pawl/cluster';
import { pipelineTokenApi, type ServiceName } from '@pawl/contracts';
import { Client } from 'pg';
import { type ClusterOptions, ClusterServer } from './cluster-server';
import { TestPawl } from './pawl';

/** For tests of the cluster shape alone. Tests of both shapes use `startPawl`. */
export async function startCluster(options: Partial<ClusterOptions> = {}): Promise<TestCluster> {
  const server = await ClusterServer.create({ executor: 'host', env: {}, ...options });
  await server.restart();
  return new TestCluster(server);
}

/** A running cluster, with the insight of its operator. */
export class TestCluster extends TestPawl {
  readonly cluster: LocalCluster;
  private turn = 0;

  constructor(server: ClusterServer) {
    super(server, server.cluster.settings['PAWL_ADMIN_TOKEN'] as string);
    this.cluster = server.cluster;
  }

  /** The administrator, at each gateway in turn. */
  nextGateway(): ApiClient {
    const gateways = this.cluster.replicasOf('gateway');
    return new ApiClient(gateways[this.turn++ % gateways.length]?.url as string, this.adminToken);
  }

  /** The token of a new pipeline, which may publish templates. */
  async publisherToken(): Promise<string> {
    const { id } = await this.createPipeline('jobs: { publish: { image: none, steps: [publish: template-publish] } }');
    return (await this.api.call(pipelineTokenApi.create, { params: { id }, body: { name: 'publisher' } })).value;
  }

  /** A metric's value on each replica of a service: the sum of the samples that begin with `series`. */
  metric(service: ServiceName, series: string): Promise<(number | undefined)[]> {
    return Promise.all(
      this.cluster.replicasOf(service).map(async ({ monitorUrl }) => {
        const text = await (await fetch(`${monitorUrl}/metrics`)).text();
        const samples = text.split('\n').filter((line) => line.startsWith(series));
        return samples.length > 0 ? samples.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0) : undefined;
      }),
    );
  }

  async consumedFromKafka(service: ServiceName): Promise<number> {
    const counts = await this.metric(service, `pawl_consumed_events_total{service="${service}",via="broker"}`);
    return counts.reduce<number>((sum, count) => sum + (count ?? 0), 0);
  }

  /** The status of a probe on each replica of a service. */
  probe(service: ServiceName, path: '/livez' | '/readyz'): Promise<number[]> {
    return Promise.all(
      this.cluster.replicasOf(service).map(async ({ monitorUrl }) => (await fetch(monitorUrl + path)).status),
    );
  }

  async connectToDatabase(): Promise<Client> {
    const client = new Client(this.cluster.settings['PAWL_DATABASE_URL']);
    await client.connect();
    return client;
  }

  async sql<Row extends object>(text: string): Promise<Row[]> {
    const client = await this.connectToDatabase();
    return (await client.query<Row>(text).finally(() => client.end())).rows;
  }
}
