import { Injectable } from '@nestjs/common';
import { Database } from '@pawl/database';
import { SecretValues } from './secret-values';
import { type SecretRow, secretsTable } from './secrets.view';

export interface SecretsRequest {
  pipelineId: number;
  /** Those that the build's job lists. */
  names: readonly string[];
  isPR: boolean;
}

/** The one place that decides which secrets a build gets. */
@Injectable()
export class BuildSecrets {
  constructor(
    private readonly database: Database,
    private readonly values: SecretValues,
  ) {}

  async allowedFor({ pipelineId, names, isPR }: SecretsRequest): Promise<SecretRow[]> {
    if (names.length === 0) return [];
    const where = { pipelineId, name: { in: names }, allowInPR: isPR ? true : undefined };
    return this.database.table(secretsTable).find({ where, orderBy: { id: 'desc' } });
  }

  /** By name. It throws an ApiError that names a secret which cannot be decrypted. */
  async valuesFor(request: SecretsRequest): Promise<Record<string, string>> {
    const secrets = await this.values.reveal(await this.allowedFor(request));
    return Object.fromEntries(secrets.map(({ name, value }) => [name, value]));
  }
}
