import { Injectable } from '@nestjs/common';
import { conflict } from '@pawl/contracts';
import { Database, defineMigration, defineTable } from '@pawl/database';
import { Keyring } from '@pawl/service-kit';
import type { SecretRow } from './secrets.view';

export const secretValuesTable = defineTable<{ secretId: number; encrypted: string }>({
  name: 'secret_values',
  key: ['secretId'],
  columns: { secretId: 'integer', encrypted: 'text' },
});

export const secretValuesMigration = defineMigration('0001-secret-values', secretValuesTable);

// A value that is copied to the row of another secret or pipeline cannot be decrypted there.
const contextOf = ({ pipelineId, id, name }: SecretRow): string => `secret/${pipelineId}/${id}/${name}`;

/** The only place that holds the values, encrypted. Unlike an event, a row here can be erased. */
@Injectable()
export class SecretValues {
  constructor(
    private readonly database: Database,
    private readonly keyring: Keyring,
  ) {}

  put(secret: SecretRow, value: string): Promise<void> {
    const encrypted = this.keyring.encrypt(contextOf(secret), value);
    return this.database.table(secretValuesTable).put({ secretId: secret.id, encrypted });
  }

  async erase(secretIds: number[]): Promise<void> {
    await this.database.table(secretValuesTable).delete({ secretId: { in: secretIds } });
  }

  /** A secret that has been deleted meanwhile is left out. */
  async reveal(secrets: SecretRow[]): Promise<(SecretRow & { value: string })[]> {
    if (secrets.length === 0) return [];
    const where = { secretId: { in: secrets.map(({ id }) => id) } };
    const rows = await this.database.table(secretValuesTable).find({ where });
    return secrets.flatMap((secret) =>
      rows
        .filter(({ secretId }) => secretId === secret.id)
        .map(({ encrypted }) => ({ ...secret, value: this.decrypt(secret, encrypted) })),
    );
  }

  private decrypt(secret: SecretRow, encrypted: string): string {
    try {
      return this.keyring.decrypt(contextOf(secret), encrypted);
    } catch {
      throw conflict(`The secret ${secret.name} cannot be decrypted: set it again, or restore the former PAWL_SECRET`);
    }
  }
}
