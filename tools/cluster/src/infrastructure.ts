import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { prepareKafka } from './kafka';
import { preparePostgresql } from './postgresql';
import type { Process } from './process';

export interface Endpoints {
  databaseUrl: string;
  kafkaAddress: string;
  /** Pawl's settings for the broker's listener with TLS and SASL. */
  secureKafka: Record<string, string>;
}

/** A Kafka broker and a PostgreSQL server on loopback. Their data goes when they stop. */
export class Infrastructure {
  private constructor(
    readonly kafka: Process,
    readonly postgresql: Process,
    readonly endpoints: Endpoints,
    private readonly folder: string,
  ) {}

  static async start(): Promise<Infrastructure> {
    const folder = mkdtempSync(path.join(tmpdir(), 'pawl-cluster-'));
    // Under root, PostgreSQL runs as another user, who must get through to a folder inside.
    chmodSync(folder, 0o711);
    let infrastructure: Infrastructure | undefined;
    try {
      const [kafka, postgresql] = await Promise.all([
        prepareKafka(path.join(folder, 'kafka')),
        preparePostgresql(path.join(folder, 'postgresql')),
      ]);
      const endpoints = { databaseUrl: postgresql.url, kafkaAddress: kafka.address, secureKafka: kafka.secureSettings };
      infrastructure = new Infrastructure(kafka.server, postgresql.server, endpoints, folder);
      await Promise.all([kafka.server.start(), postgresql.server.start()]);
      return infrastructure;
    } catch (error) {
      await infrastructure?.stop();
      rmSync(folder, { recursive: true, force: true });
      throw error;
    }
  }

  async stop(): Promise<void> {
    await Promise.all([this.kafka.kill(), this.postgresql.stop()]);
    rmSync(this.folder, { recursive: true, force: true });
  }
}
