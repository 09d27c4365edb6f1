import { Controller } from '@nestjs/common';
import {
  ApiError,
  deliveryApi as api,
  type DeliveryEvent,
  type DeliveryResource,
  directionOf,
  found,
  isClusterAdmin,
  notFound,
  pageOf,
  type Parsed,
  type Principal,
  type ResponseOf,
  workflowCalls,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { EventStore, streamName } from '@pawl/event-store';
import { Handles, type Input, Peers } from '@pawl/service-kit';
import { Deliveries } from './deliveries';
import { deliveriesTable, type DeliveryRow } from './deliveries.view';
import { delivery } from './delivery.decider';

const MISSING = 'Notification does not exist';

const STEPS = {
  DeliveryRequested: 'requested',
  DeliveryAttemptFailed: 'failed',
  DeliverySucceeded: 'delivered',
  DeliverySuperseded: 'superseded',
  RedeliveryRequested: 'requested again',
} as const;

/** The delivery log. It shows addresses and receivers' errors, so it takes the push role. */
@Controller()
export class DeliveriesController {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly peers: Peers,
    private readonly deliveries: Deliveries,
  ) {}

  @Handles(api.list)
  list({ query }: Input<typeof api.list>): Promise<DeliveryResource[]> {
    return this.find(query);
  }

  @Handles(api.ofPipeline)
  async ofPipeline({ caller, params: { id }, query }: Input<typeof api.ofPipeline>): Promise<DeliveryResource[]> {
    await this.peers.call(workflowCalls.authorize, { caller, pipelineId: id, role: 'push' });
    return this.find(query, id);
  }

  @Handles(api.get)
  async get({ caller, params: { id } }: Input<typeof api.get>): Promise<ResponseOf<typeof api.get>> {
    const row = await this.require(caller, id);
    const events = await this.store.read<DeliveryEvent>(streamName(delivery, id));
    const history = events.map(({ time, actor, data }) => ({
      time,
      actor,
      what: STEPS[data.type],
      error: 'error' in data ? data.error : undefined,
    }));
    return { ...present(row), history };
  }

  @Handles(api.redeliver)
  async redeliver({ caller, params: { id } }: Input<typeof api.redeliver>): Promise<DeliveryResource> {
    const row = await this.require(caller, id);
    await this.deliveries.redeliver(row);
    return present({ ...row, state: 'pending', retryAt: undefined });
  }

  private async find(query: Parsed<typeof api.list, 'query'>, pipelineId?: number): Promise<DeliveryResource[]> {
    const { state, channel, buildId, page = 1, count } = query;
    const rows = await this.database.table(deliveriesTable).find({
      where: { pipelineId, state, channel, buildId },
      orderBy: { id: directionOf(query) },
      ...pageOf({ page, count }),
    });
    return rows.map(present);
  }

  private async require(caller: Principal, id: number): Promise<DeliveryRow> {
    const row = found(await this.database.table(deliveriesTable).findOne({ id }), MISSING);
    if (isClusterAdmin(caller)) return row;
    await this.peers
      .call(workflowCalls.authorize, { caller, pipelineId: row.pipelineId, role: 'push' })
      .catch((error: unknown) => {
        throw error instanceof ApiError && error.statusCode === 404 ? notFound(MISSING) : error;
      });
    return row;
  }
}

function present({ receiver, content, position, topic, receipt, retryAt, ...shown }: DeliveryRow): DeliveryResource {
  return { ...shown, retryTime: retryAt === undefined ? undefined : new Date(retryAt).toISOString() };
}
