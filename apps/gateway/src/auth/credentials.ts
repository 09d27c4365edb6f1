import { Injectable } from '@nestjs/common';
import { Database, defineMigration, defineTable, type Table } from '@pawl/database';
import { Keyring, Settings } from '@pawl/service-kit';
import { createHmac, randomBytes } from 'node:crypto';
import { adminToken, runnerToken } from './settings';

const PREFIX = 'pawl_';

/** Something that a caller can present. Only its fingerprint is kept. */
export interface CredentialRow {
  fingerprint: string;
  kind: 'token' | 'session' | 'link';
  /** Of a token. */
  tokenId?: number;
  lastUsed?: string;
  /** Of a session or a link. */
  username?: string;
  /** The fingerprint of the credential that this one was made with, and that it ends with. */
  parent?: string;
  /** Of a link. */
  redirect?: string;
  expiresAt?: number;
}

export const credentialsTable = defineTable<CredentialRow>({
  name: 'credentials',
  key: ['fingerprint'],
  columns: {
    fingerprint: 'text',
    kind: 'text',
    tokenId: 'integer',
    lastUsed: 'text',
    username: 'text',
    parent: 'text',
    redirect: 'text',
    expiresAt: 'integer',
  },
  indexes: [['tokenId'], ['kind', 'expiresAt']],
});

export const credentialsMigration = defineMigration('0001-credentials', credentialsTable);

export const looksLikeCredential = (value: string): boolean => value.startsWith(PREFIX);

@Injectable()
export class Credentials {
  /** PAWL_ADMIN_TOKEN has no row, so changing the variable ends the old value and all that was made with it. */
  readonly adminFingerprint: string;
  /** The same holds for PAWL_RUNNER_TOKEN. */
  readonly runnerFingerprint?: string;
  private readonly key: Buffer;

  constructor(
    private readonly database: Database,
    keyring: Keyring,
    settings: Settings,
  ) {
    this.key = keyring.key('credentials');
    this.adminFingerprint = this.fingerprintOf(settings.get(adminToken));
    const forRunners = settings.get(runnerToken);
    this.runnerFingerprint = forRunners && this.fingerprintOf(forRunners);
  }

  get table(): Table<CredentialRow> {
    return this.database.table(credentialsTable);
  }

  fingerprintOf(value: string): string {
    return createHmac('sha256', this.key).update(value).digest('base64url');
  }

  /** Gives the value, which exists nowhere else. */
  async issue(row: Omit<CredentialRow, 'fingerprint'>): Promise<string> {
    const value = `${PREFIX}${randomBytes(32).toString('hex')}`;
    await this.table.insert({ ...row, fingerprint: this.fingerprintOf(value) });
    return value;
  }

  async findUnexpired(fingerprint: string): Promise<CredentialRow | undefined> {
    const row = await this.table.findOne({ fingerprint });
    return row && (row.expiresAt ?? Infinity) > Date.now() ? row : undefined;
  }
}
