import { ServerKafka } from '@nestjs/microservices';
import { WorkLoop } from '@pawl/event-store';
import { type NetworkMember, sourcesOf, type Transport } from '@pawl/service-kit';
import { type Batch, Partitioners } from 'kafkajs';
import { type Broker, kafkaUnavailable } from './broker';
import { fromMessage } from './cloud-event';
import { Relay } from './relay';

const RECONNECT_MS = 1000;
/** How often the owners' logs are read while Kafka brings nothing. */
const WITHOUT_KAFKA_MS = 500;

type Consumer = Parameters<ServerKafka['bindEvents']>[0];

interface Timing {
  catchUpMs: number;
  timeoutMs: number;
}

/**
 * Nest's Kafka server, changed in two ways. Messages reach their handlers through the inbox, which gives each one
 * effect. And a service starts, and goes on, without the broker: it then follows the owners' logs, as it does for gaps.
 */
export class KafkaTransport extends ServerKafka implements Transport {
  readonly started: Promise<void>;
  private markStarted?: () => void;
  private readonly relay: Relay;
  /** By topic. */
  private readonly followers = new Map<string, { source: string; loop: WorkLoop }>();
  private readonly loops: WorkLoop[] = [];
  private state: 'down' | 'joining' | 'consuming' = 'down';
  private aliveAt = Date.now();

  constructor(
    private readonly member: NetworkMember,
    private readonly broker: Broker,
    private readonly timing: Timing,
  ) {
    super({
      client: broker.client,
      postfixId: '',
      consumer: {
        groupId: broker.nameFor(member.name),
        allowAutoTopicCreation: false,
        sessionTimeout: 15_000,
        rebalanceTimeout: 20_000,
        heartbeatInterval: 900,
        maxWaitTimeInMs: 1000,
        retry: { retries: 2, restartOnFailure: () => Promise.resolve(false) },
      },
      producer: { createPartitioner: Partitioners.DefaultPartitioner },
    });
    this.relay = new Relay(member, broker);
    this.started = new Promise((resolve) => (this.markStarted = resolve));
  }

  override listen(ready: () => void): Promise<void> {
    const { views, report } = this.member;
    for (const source of sourcesOf(this, views)) {
      const loop = new WorkLoop(`following ${source}`, this.timing.catchUpMs, () => this.follow(source), report);
      this.followers.set(this.broker.nameFor(source), { source, loop });
      this.loops.push(loop);
    }
    if (this.followers.size > 0) {
      this.loops.push(
        new WorkLoop('consuming from Kafka', RECONNECT_MS, () => this.connectIfDown(), report),
        new WorkLoop('watching the consumer', this.timing.timeoutMs / 4, () => this.excuseIfBrokerIsAway(), report),
      );
    }
    this.aliveAt = Date.now();
    for (const loop of this.loops) loop.start();
    this.relay.start();
    this.markStarted?.();
    return Promise.resolve(ready());
  }

  override async close(): Promise<void> {
    await Promise.all([this.relay.stop(), ...this.loops.map((loop) => loop.stop())]);
    await this.disconnect();
  }

  override async bindEvents(consumer: Consumer): Promise<void> {
    consumer.on(consumer.events.FETCH, () => (this.aliveAt = Date.now()));
    consumer.on(consumer.events.GROUP_JOIN, () => this.enter('consuming'));
    consumer.on(consumer.events.CRASH, ({ payload }) => {
      this.member.report(kafkaUnavailable(payload.error), 'consuming from Kafka');
      if (consumer === this.consumer) this.enter('down');
    });
    await consumer.subscribe({ topics: [...this.followers.keys()], fromBeginning: true });
    await consumer.run({ eachBatch: ({ batch }) => this.consume(batch) });
  }

  consumerIsDead(): boolean {
    return this.followers.size > 0 && Date.now() - this.aliveAt > this.timing.timeoutMs;
  }

  async brokerStatus(): Promise<{ consuming?: boolean; unpublished: number }> {
    const consuming = this.followers.size > 0 ? this.state === 'consuming' : undefined;
    return { consuming, unpublished: await this.relay.countUnpublished() };
  }

  // The checkpoint in the database is the true offset, so a batch that cannot be used now is left to the follower.
  private async consume({
    topic,
    messages,
  }: Pick<Batch, 'topic'> & { messages: { value: Buffer | null }[] }): Promise<void> {
    const follower = this.followers.get(topic);
    if (!follower) return;
    const events = messages.flatMap(({ value }) => fromMessage(String(value)) ?? []);
    const complete = await this.member.storage.inbox.accept(follower.source, events).catch((error: unknown) => {
      this.member.report(error, `consuming ${topic}`);
      return false;
    });
    if (!complete) follower.loop.wake();
  }

  private async follow(source: string): Promise<number | undefined> {
    await this.member.storage.inbox.catchUp(source);
    return this.state === 'consuming' ? undefined : WITHOUT_KAFKA_MS;
  }

  private enter(state: KafkaTransport['state']): void {
    this.state = state;
    for (const { loop } of this.followers.values()) loop.wake();
  }

  private async connectIfDown(): Promise<void> {
    if (this.state !== 'down') return;
    await this.disconnect();
    this.state = 'joining';
    try {
      await this.broker.createMissing([...this.followers.keys()]);
      this.client = this.createClient();
      await this.start(() => undefined);
    } catch (error) {
      this.state = 'down';
      throw kafkaUnavailable(error);
    }
  }

  private disconnect(): Promise<void> {
    return super.close().catch((error: unknown) => this.member.report(kafkaUnavailable(error), 'leaving Kafka'));
  }

  // Restarting replicas would not bring a broker back, and they must go on taking writes.
  private async excuseIfBrokerIsAway(): Promise<void> {
    const silent = Date.now() - this.aliveAt > this.timing.timeoutMs / 4;
    if (silent && !(await this.broker.answers())) this.aliveAt = Date.now();
  }
}
