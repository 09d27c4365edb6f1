import { type Client, escapeIdentifier } from 'pg';
import type { Replicas } from './driver';
import { explain } from './postgresql-errors';
import { lockKey } from './postgresql-session';
import { randomUUID } from 'node:crypto';

const RECONNECT_MS = 500;
// PostgreSQL refuses a payload of 8000 bytes.
const MAX_MESSAGE_LENGTH = 2000;

/** One lasting connection outside the pool. It listens, notifies, and holds this replica's roles for as long as it lives. */
export class PostgresqlReplicas implements Replicas {
  private readonly sender = `${randomUUID()} `;
  private readonly listeners: ((message: string) => void)[] = [];
  private readonly unsent = new Set<string>();
  private readonly roles = new Set<string>();
  private client?: Client;
  private sending = false;
  private closed = false;
  private reconnection?: NodeJS.Timeout;

  constructor(
    private readonly connect: () => Promise<Client>,
    private readonly schema: string,
  ) {}

  async open(): Promise<void> {
    const client = await this.connect();
    client.on('notification', ({ payload = '' }) => {
      if (payload.startsWith(this.sender)) return;
      for (const listener of this.listeners) listener(payload.slice(this.sender.length));
    });
    try {
      await client.query(`listen ${escapeIdentifier(this.schema)}`);
    } catch (error) {
      await client.end();
      throw explain(error);
    }
    if (this.closed) return client.end();
    this.client = client;
    client.once('end', () => {
      this.client = undefined;
      this.roles.clear();
      this.reopenLater();
    });
  }

  // A NOTIFY inside a transaction would make all commits of the database take turns, so it is sent afterwards.
  tell(message: string): void {
    if (!this.client || message.length > MAX_MESSAGE_LENGTH) return;
    this.unsent.add(this.sender + message);
    if (!this.sending) void this.sendAll(this.client);
  }

  onMessage(listener: (message: string) => void): void {
    this.listeners.push(listener);
  }

  async leads(role: string): Promise<boolean> {
    if (this.roles.has(role)) return true;
    const answer = await this.client
      ?.query<{ won: boolean }>(`select pg_try_advisory_lock(${lockKey(this.schema, `role/${role}`)}) as won`)
      .catch(() => undefined);
    if (answer?.rows[0]?.won) this.roles.add(role);
    return this.roles.has(role);
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.reconnection);
    await this.client?.end();
  }

  private async sendAll(client: Client): Promise<void> {
    this.sending = true;
    await Promise.resolve();
    while (this.unsent.size > 0) {
      const messages = [...this.unsent];
      this.unsent.clear();
      await client
        .query('select pg_notify($1, message) from unnest($2::text[]) as message', [this.schema, messages])
        .catch(() => undefined);
    }
    this.sending = false;
  }

  private reopenLater(): void {
    if (!this.closed)
      this.reconnection = setTimeout(() => void this.open().catch(() => this.reopenLater()), RECONNECT_MS);
  }
}
