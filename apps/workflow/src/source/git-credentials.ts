import { Injectable } from '@nestjs/common';
import type { GitCredential } from '@pawl/contracts';
import { Database, defineMigration, defineTable } from '@pawl/database';
import { Keyring } from '@pawl/service-kit';

export const gitCredentialsTable = defineTable<{ pipelineId: number; url: string; encrypted: string }>({
  name: 'git_credentials',
  key: ['pipelineId'],
  columns: { pipelineId: 'integer', url: 'text', encrypted: 'text' },
});

export const gitCredentialsMigration = defineMigration('git-credentials', gitCredentialsTable);

const contextOf = (pipelineId: number, url: string): string => `git-credential/${pipelineId}/${url}`;

/**
 * What opens each private repository, encrypted and outside the log. A credential belongs to one URL, so pointing a
 * pipeline at another server does not send it there.
 */
@Injectable()
export class GitCredentials {
  constructor(
    private readonly database: Database,
    private readonly keyring: Keyring,
  ) {}

  /** One that was stored under another PAWL_SECRET counts as none, so Git fails as it does without a credential. */
  async of(pipelineId: number, url: string): Promise<GitCredential | undefined> {
    if (url.startsWith('file:')) return undefined;
    const row = await this.database.table(gitCredentialsTable).findOne({ pipelineId, url });
    try {
      return row && (JSON.parse(this.keyring.decrypt(contextOf(pipelineId, url), row.encrypted)) as GitCredential);
    } catch {
      return undefined;
    }
  }

  async has(pipelineId: number, url: string): Promise<boolean> {
    return (await this.database.table(gitCredentialsTable).count({ pipelineId, url })) > 0;
  }

  put(pipelineId: number, url: string, credential: GitCredential): Promise<void> {
    const encrypted = this.keyring.encrypt(contextOf(pipelineId, url), JSON.stringify(credential));
    return this.database.table(gitCredentialsTable).put({ pipelineId, url, encrypted });
  }

  async remove(pipelineId: number): Promise<void> {
    await this.database.table(gitCredentialsTable).delete({ pipelineId });
  }
}
