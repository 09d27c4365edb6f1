import { Injectable } from '@nestjs/common';
import type { GitCredential } from '@pawl/contracts';
import { Database, defineMigration, defineTable } from '@pawl/database';
import { Keyring } from '@pawl/service-kit';

export const gitCredentialsTable = defineTable<{ pipelineId: number; encrypted: string }>({
  name: 'git_credentials',
  key: ['pipelineId'],
  columns: { pipelineId: 'integer', encrypted: 'text' },
});

export const gitCredentialsMigration = defineMigration('git-credentials', gitCredentialsTable);

const contextOf = (pipelineId: number): string => `git-credential/${pipelineId}`;

/** What opens each private repository, encrypted and outside the log. */
@Injectable()
export class GitCredentials {
  constructor(
    private readonly database: Database,
    private readonly keyring: Keyring,
  ) {}

  async of(pipelineId: number): Promise<GitCredential | undefined> {
    const row = await this.database.table(gitCredentialsTable).findOne({ pipelineId });
    return row && (JSON.parse(this.keyring.decrypt(contextOf(pipelineId), row.encrypted)) as GitCredential);
  }

  put(pipelineId: number, credential: GitCredential): Promise<void> {
    const encrypted = this.keyring.encrypt(contextOf(pipelineId), JSON.stringify(credential));
    return this.database.table(gitCredentialsTable).put({ pipelineId, encrypted });
  }

  async remove(pipelineId: number): Promise<void> {
    await this.database.table(gitCredentialsTable).delete({ pipelineId });
  }
}
