import { Controller } from '@nestjs/common';
import {
  badRequest,
  conflict,
  directionOf,
  type GitCredential,
  pageOf,
  type ResponseOf,
  sourceApi as api,
  sourceCalls,
  type SourceResource,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { accept } from '@pawl/decider';
import { EventStore } from '@pawl/event-store';
import { GitError, listRefs } from '@pawl/scm';
import { Answers, Handles, type Input } from '@pawl/service-kit';
import { PipelineAccess } from '../access/pipeline-access';
import { GitCredentials } from './git-credentials';
import { hostEventsTable } from './host-events.view';
import { Polling } from './polling';
import { source } from './source.decider';
import { requireFittingCredential, Sources } from './sources';
import { WebhookRegistrar } from './webhook-registrar';
import { WebhookSecrets } from './webhook-secrets';

@Controller()
export class SourceController {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly access: PipelineAccess,
    private readonly credentials: GitCredentials,
    private readonly sources: Sources,
    private readonly polling: Polling,
    private readonly secrets: WebhookSecrets,
    private readonly registrar: WebhookRegistrar,
  ) {}

  @Handles(api.get)
  async get({ caller, params: { id } }: Input<typeof api.get>): Promise<SourceResource> {
    await this.access.require(caller, id, 'admin');
    return this.present(id);
  }

  @Handles(api.setCredential)
  async setCredential({ caller, params: { id }, body: credential }: Input<typeof api.setCredential>): Promise<void> {
    const { url } = (await this.access.require(caller, id, 'admin')).repository;
    requireFittingCredential(url, credential);
    await listRefs({ url, credential }).catch(explainUnreadable(url));
    await this.sources.setCredential(id, url, credential);
  }

  @Handles(api.removeCredential)
  async removeCredential({ caller, params: { id } }: Input<typeof api.removeCredential>): Promise<void> {
    await this.access.require(caller, id, 'admin');
    await this.sources.removeCredential(id);
  }

  @Handles(api.setPolling)
  async setPolling({ caller, params: { id }, body: { seconds } }: Input<typeof api.setPolling>): Promise<void> {
    const pipeline = await this.access.require(caller, id, 'admin');
    if (seconds === 0) await this.polling.stop(id);
    else await this.polling.start(pipeline, seconds).catch(explainUnreadable(pipeline.repository.url));
  }

  @Handles(api.rotateWebhookSecret)
  async rotate({ caller, params: { id } }: Input<typeof api.rotateWebhookSecret>): Promise<SourceResource> {
    await this.access.require(caller, id, 'admin');
    await this.database.transaction(async () => {
      await this.store.execute(source, id, () => accept({ type: 'WebhookSecretRotated', pipelineId: id }));
      await this.registrar.registerSoon(id);
    });
    return this.present(id);
  }

  @Handles(api.registerWebhooks)
  async registerWebhooks({ caller, params: { id } }: Input<typeof api.registerWebhooks>): Promise<void> {
    const { repository } = await this.access.require(caller, id, 'push');
    const registrations = await this.registrar.register(id);
    if (registrations.length === 0)
      throw conflict(
        `PAWL_GIT_HOSTS has no token for ${repository.url}. Add the webhook by hand: see "pawl source show".`,
      );
    const failed = registrations.find(({ problem }) => problem);
    if (failed) throw conflict(`The host of ${failed.repository} did not take the webhook. ${failed.problem}`);
  }

  @Handles(api.events)
  async events({ caller, params: { id }, query }: Input<typeof api.events>): Promise<ResponseOf<typeof api.events>> {
    await this.access.require(caller, id, 'read');
    const rows = await this.database.table(hostEventsTable).find({
      where: { pipelineId: id },
      orderBy: { time: directionOf(query), deliveryId: 'asc' },
      ...pageOf({ page: 1, ...query }),
    });
    return rows.map(({ pipelineId, time, summary, runIds, reason }) => ({ pipelineId, time, summary, runIds, reason }));
  }

  @Answers(sourceCalls.credential)
  async credential({ pipelineId, url }: { pipelineId: number; url: string }): Promise<{ credential?: GitCredential }> {
    return { credential: await this.credentials.of(pipelineId, url) };
  }

  private async present(id: number): Promise<SourceResource> {
    const { credential, polling, registrations } = (await this.store.load(source, id)).state;
    return {
      credential,
      polling,
      webhook: { url: this.secrets.urlOf(id), secret: await this.secrets.of(id), registrations },
    };
  }
}

function explainUnreadable(url: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof GitError ? badRequest(`The repository ${url} cannot be read: ${error.message}.`) : error;
  };
}
