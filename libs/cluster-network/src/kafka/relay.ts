import { ClientKafka } from '@nestjs/microservices';
import type { SealedEvent } from '@pawl/contracts';
import { BATCHING, WorkLoop } from '@pawl/event-store';
import type { NetworkMember } from '@pawl/service-kit';
import { Partitioners } from 'kafkajs';
import { lastValueFrom } from 'rxjs';
import { type Broker, kafkaUnavailable } from './broker';
import { type Message, toMessage } from './cloud-event';

const POLL_MS = 1000;
// A broker takes about 1 MiB in a batch by default.
const MAX_BATCH_BYTES = 700_000;

/** Publishes a service's sealed events on its topic. One replica at a time does. */
export class Relay {
  private readonly topic: string;
  private readonly loop: WorkLoop;
  private client?: ClientKafka;
  private failing = false;

  constructor(
    private readonly member: NetworkMember,
    private readonly broker: Broker,
  ) {
    this.topic = broker.nameFor(member.name);
    const publishNext = async (): Promise<number | undefined> =>
      (await member.storage.outbox.publishNext(this.topic, (events) => this.publish(events))) ? 0 : undefined;
    this.loop = new WorkLoop('publishing to Kafka', POLL_MS, publishNext, member.report, BATCHING);
  }

  start(): void {
    this.member.storage.log.onSealed(() => {
      if (!this.failing) this.loop.wake();
    });
    this.loop.start();
  }

  async stop(): Promise<void> {
    await this.loop.stop();
    await this.disconnect();
  }

  async countUnpublished(): Promise<number> {
    const { log, outbox } = this.member.storage;
    const published = await outbox.position(this.topic);
    return (await log.head()).position - published;
  }

  private async publish(events: SealedEvent[]): Promise<void> {
    try {
      this.client ??= await this.connect();
      for (const messages of batches(events.map((event) => toMessage(this.member.name, event))))
        await lastValueFrom(this.client.emitBatch(this.topic, { messages }));
      this.failing = false;
    } catch (error) {
      this.failing = true;
      await this.disconnect();
      throw kafkaUnavailable(error);
    }
  }

  private async connect(): Promise<ClientKafka> {
    await this.broker.createMissing([this.topic]);
    return new ClientKafka({
      client: this.broker.client,
      postfixId: '',
      producerOnlyMode: true,
      producer: { allowAutoTopicCreation: false, createPartitioner: Partitioners.DefaultPartitioner },
      send: { acks: -1 },
    });
  }

  private async disconnect(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    await client?.close().catch(() => undefined);
  }
}

function* batches(messages: Message[]): Generator<Message[]> {
  let batch: Message[] = [];
  let bytes = 0;
  for (const message of messages) {
    const size = Buffer.byteLength(message.key) + Buffer.byteLength(message.value);
    if (batch.length > 0 && bytes + size > MAX_BATCH_BYTES) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    batch.push(message);
    bytes += size;
  }
  yield batch;
}
