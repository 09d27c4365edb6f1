import { Injectable } from '@nestjs/common';
import { badRequest, type GitCredential } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { accept } from '@pawl/decider';
import { EventStore } from '@pawl/event-store';
import { GitCredentials } from './git-credentials';
import { knownRefsTable } from './known-refs';
import { Polling } from './polling';
import { removeCredential, source } from './source.decider';
import { WebhookRegistrar } from './webhook-registrar';

/** Refuses a credential that Git would never use for this URL. */
export function requireFittingCredential(url: string, credential: GitCredential | undefined): void {
  const fitting = /^https?:/.test(url) ? 'password' : /^(file|git):/.test(url) ? undefined : 'ssh-key';
  if (credential && credential.kind !== fitting)
    throw badRequest(`The URL ${url} takes ${fitting ? `a credential of the kind "${fitting}"` : 'no credential'}`);
}

/** What the life of a pipeline means for its connection to the repository. Each method joins the caller's transaction. */
@Injectable()
export class Sources {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly credentials: GitCredentials,
    private readonly polling: Polling,
    private readonly registrar: WebhookRegistrar,
  ) {}

  async attach(pipelineId: number, url: string, credential?: GitCredential): Promise<void> {
    if (credential) await this.setCredential(pipelineId, url, credential);
    await this.registrar.registerSoon(pipelineId);
  }

  /** For a pipeline that is deleted, or pointed at another URL. */
  detach(pipelineId: number): Promise<void> {
    return this.database.transaction(async () => {
      await this.removeCredential(pipelineId);
      await this.polling.stop(pipelineId);
      await this.database.table(knownRefsTable).delete({ pipelineId });
      await this.registrar.registerSoon(pipelineId);
    });
  }

  setCredential(pipelineId: number, url: string, credential: GitCredential): Promise<void> {
    return this.database.transaction(async () => {
      await this.store.execute(source, pipelineId, () =>
        accept({ type: 'GitCredentialSet', pipelineId, kind: credential.kind }),
      );
      await this.credentials.put(pipelineId, url, credential);
    });
  }

  removeCredential(pipelineId: number): Promise<void> {
    return this.database.transaction(async () => {
      await this.store.execute(source, pipelineId, (state) => removeCredential({ pipelineId }, state));
      await this.credentials.remove(pipelineId);
    });
  }
}
