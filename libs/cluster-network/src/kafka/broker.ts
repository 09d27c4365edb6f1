import './mend-kafkajs';
import { StartupError } from '@pawl/contracts';
import { TransientError } from '@pawl/database';
import type { Settings } from '@pawl/service-kit';
import { type Admin, Kafka, type KafkaConfig, logLevel } from 'kafkajs';
import { readFileSync } from 'node:fs';
import { kafkaSettings } from '../settings';

const NO_ANSWER = /^KafkaJS(Connection|ConnectionClosed|RequestTimeout)Error$/;

function rootCause(error: unknown): Error {
  const { cause } = error as Error;
  return cause ? rootCause(cause) : (error as Error);
}

export function kafkaUnavailable(cause: unknown): TransientError {
  return new TransientError(`Kafka is not available (${rootCause(cause).message}).`, { cause });
}

/** How to reach Kafka, and what Pawl's things are called there. */
export class Broker {
  readonly client: KafkaConfig & { brokers: string[] };
  private readonly prefix: string;
  private readonly replicationFactor?: number;

  constructor(settings: Settings) {
    this.prefix = settings.get(kafkaSettings.prefix);
    this.replicationFactor = settings.get(kafkaSettings.replicationFactor);
    this.client = {
      clientId: this.prefix,
      brokers: settings.get(kafkaSettings.brokers),
      ssl: tlsOf(settings),
      sasl: saslOf(settings),
      connectionTimeout: 5000,
      requestTimeout: 15_000,
      // Pawl starts a client afresh after a failure, and reports it in its own log.
      retry: { retries: 2 },
      logLevel: logLevel.NOTHING,
    };
  }

  /** The topic of a service's events, and also the group in which that service consumes. */
  nameFor(service: string): string {
    return `${this.prefix}.${service}`;
  }

  /** One partition each, so that a topic has the order of its log. */
  createMissing(topics: readonly string[]): Promise<void> {
    return this.administer(async (admin) => {
      const existing = await admin.listTopics();
      const missing = topics
        .filter((topic) => !existing.includes(topic))
        .map((topic) => ({ topic, numPartitions: 1, replicationFactor: this.replicationFactor }));
      if (missing.length > 0) await admin.createTopics({ topics: missing, waitForLeaders: false });
    });
  }

  /** A refusal is an answer too. */
  answers(): Promise<boolean> {
    return this.administer((admin) => admin.describeCluster()).then(
      () => true,
      (error) => !NO_ANSWER.test(rootCause(error).name),
    );
  }

  private async administer(work: (admin: Admin) => Promise<unknown>): Promise<void> {
    const admin = new Kafka(this.client).admin();
    try {
      await admin.connect();
      await work(admin);
    } finally {
      await admin.disconnect();
    }
  }
}

function tlsOf(settings: Settings): KafkaConfig['ssl'] {
  const [ca, cert, key] = [kafkaSettings.caFile, kafkaSettings.certFile, kafkaSettings.keyFile].map((setting) => {
    const file = settings.get(setting);
    return file && readFileSync(file, 'utf8');
  });
  if (!cert !== !key) throw new StartupError('PAWL_KAFKA_CERT_FILE and PAWL_KAFKA_KEY_FILE must be set together.');
  return ca || cert ? { ca, cert, key } : settings.get(kafkaSettings.tls);
}

function saslOf(settings: Settings): KafkaConfig['sasl'] {
  const username = settings.get(kafkaSettings.username);
  const password = settings.get(kafkaSettings.password);
  if (!username && !password) return undefined;
  if (!username || !password)
    throw new StartupError('PAWL_KAFKA_USERNAME and PAWL_KAFKA_PASSWORD must be set together.');
  return { mechanism: settings.get(kafkaSettings.saslMechanism) as 'plain', username, password };
}
