import { Injectable } from '@nestjs/common';
import { conflict, found, notFound } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Counters, EventStore } from '@pawl/event-store';
import { accepted, type Explanations } from '@pawl/service-kit';
import { SecretValues } from './secret-values';
import { changeSecret, createSecret, deleteSecrets, type SecretRefusal, secretSet } from './secrets.decider';
import { type SecretRow, secretsTable } from './secrets.view';

const MISSING = 'Secret does not exist';

const explanations: Explanations<SecretRefusal> = {
  'secret-unknown': () => notFound(MISSING),
  'name-taken': ({ secretId }) => conflict(`Secret already exists with the ID: ${secretId}`),
};

/** Changes a secret's event and its value in one transaction. */
@Injectable()
export class Secrets {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly counters: Counters,
    private readonly values: SecretValues,
  ) {}

  async get(id: number): Promise<SecretRow> {
    return found(await this.database.table(secretsTable).findOne({ id }), MISSING);
  }

  list(pipelineId: number): Promise<SecretRow[]> {
    return this.database.table(secretsTable).find({ where: { pipelineId }, orderBy: { id: 'desc' } });
  }

  create({ pipelineId, name, allowInPR }: Omit<SecretRow, 'id'>, value: string): Promise<SecretRow> {
    return this.database.transaction(async () => {
      const outcome = await this.store.execute(secretSet, pipelineId, (secrets) =>
        this.counters.supply('secret', (nextSecretId) =>
          createSecret({ pipelineId, name, allowInPR, nextSecretId }, secrets),
        ),
      );
      const secret = await this.get(accepted(outcome, explanations).events[0]?.secretId ?? 0);
      await this.values.put(secret, value);
      return secret;
    });
  }

  change(secret: SecretRow, { value, allowInPR }: { value?: string; allowInPR?: boolean }): Promise<SecretRow> {
    const { id: secretId, pipelineId } = secret;
    const command = { pipelineId, secretId, newValue: value !== undefined, allowInPR };
    return this.database.transaction(async () => {
      accepted(await this.store.execute(secretSet, pipelineId, (all) => changeSecret(command, all)), explanations);
      if (value !== undefined) await this.values.put(secret, value);
      return this.get(secretId);
    });
  }

  /** Without an id, all of the pipeline's. */
  remove(pipelineId: number, secretId?: number): Promise<void> {
    return this.database.transaction(async () => {
      const outcome = await this.store.execute(secretSet, pipelineId, (all) =>
        deleteSecrets({ pipelineId, secretId }, all),
      );
      await this.values.erase(accepted(outcome, explanations).events.map((event) => event.secretId));
    });
  }
}
