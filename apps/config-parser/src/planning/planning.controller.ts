import { Controller } from '@nestjs/common';
import type { Diagnostic } from '@pawl/config-schema';
import {
  type Compiled,
  configParserCalls,
  type ConfigParserEvent,
  type HostEvent,
  NO_COMMIT,
  notFound,
  type Rejected,
  type Repository,
  type RepositoryAccess,
  type RunRequested,
  type SealedEvent,
} from '@pawl/contracts';
import { defineTimer, Documents, EventStore, Timers } from '@pawl/event-store';
import { defaultBranch, GitError } from '@pawl/scm';
import { Answers, OnEvent } from '@pawl/service-kit';
import { compilation, recordCompilation } from './compilation.decider';
import { RepositoryCompiler } from './repository-compiler';
import { revisionOf } from './revision-of';
import { Snapshots, type SourceRequest } from './snapshots';

const compileTimer = defineTimer<RunRequested>('compile');

@Controller()
export class PlanningController {
  constructor(
    private readonly store: EventStore,
    private readonly documents: Documents,
    private readonly timers: Timers,
    private readonly compiler: RepositoryCompiler,
    private readonly snapshots: Snapshots,
  ) {
    timers.handle(compileTimer, (request) => this.compileRun(request));
  }

  @OnEvent('workflow', 'RunRequested')
  async onRunRequested({ data }: SealedEvent<RunRequested>): Promise<void> {
    if (!data.reusesPlan) await this.timers.set(compileTimer, data.runId, data);
  }

  @Answers(configParserCalls.compileHead)
  compileHead({ pipelineId, credential, ...repository }: Repository & RepositoryAccess): Promise<Compiled | Rejected> {
    return this.compile({ repository, pipelineId, credential });
  }

  @Answers(configParserCalls.compileLatest)
  compileLatest(run: RunRequested): Promise<Compiled | Rejected> {
    return this.compile({ pipelineId: run.pipelineId, repository: run.repository, revision: revisionOf(run) });
  }

  @Answers(configParserCalls.defaultBranch)
  async defaultBranch({ url, ...access }: { url: string } & RepositoryAccess): Promise<{ branch: string }> {
    try {
      return { branch: await defaultBranch(await this.snapshots.remote(url, access)) };
    } catch (error) {
      throw error instanceof GitError ? notFound(`The repository ${url} cannot be read: ${error.message}.`) : error;
    }
  }

  private async compileRun(request: RunRequested): Promise<void> {
    const { runId, groupId, pipelineId, repository, sha, before, hostEvent } = request;
    const creation =
      before === NO_COMMIT && hostEvent ? await this.documents.get<HostEvent>(hostEvent, 'workflow') : undefined;
    const revision = revisionOf(
      request,
      creation?.defaultBranch === repository.branch ? undefined : creation?.defaultBranch,
    );
    const config = request.cnb?.config && (await this.documents.get<string>(request.cnb.config, 'workflow'));
    const result = await this.compile({ pipelineId, repository, revision, sha }, config);
    const run = { runId, groupId, pipelineId };
    const event: ConfigParserEvent =
      'plan' in result ? { type: 'PlanCompiled', ...run, ...result } : { type: 'PlanRejected', ...run, ...result };
    await this.store.execute(compilation, runId, (recorded) => recordCompilation(event, recorded));
  }

  /** Git may refuse a file of a commit that it has opened, such as a huge one. Another attempt would end the same. */
  private async compile(request: SourceRequest, config?: string): Promise<Compiled | Rejected> {
    try {
      return await this.compiler.compile(request, config);
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      const reason = `A file of the repository ${request.repository.url} cannot be read: ${error.message}.`;
      const diagnostic: Diagnostic = {
        severity: 'error',
        code: 'unreadable-repository',
        file: request.repository.url,
        message: reason,
      };
      return { reason, diagnostics: await this.documents.put([diagnostic]) };
    }
  }
}
