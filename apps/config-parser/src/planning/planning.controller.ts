import { Controller } from '@nestjs/common';
import {
  type Compiled,
  configParserCalls,
  type ConfigParserEvent,
  notFound,
  type Rejected,
  type Repository,
  type RunRequested,
  type SealedEvent,
} from '@pawl/contracts';
import { defineTimer, EventStore, Timers } from '@pawl/event-store';
import { GitError } from '@pawl/scm';
import { Answers, OnEvent } from '@pawl/service-kit';
import { compilation, recordCompilation } from './compilation.decider';
import { RepositoryCompiler } from './repository-compiler';

const compileTimer = defineTimer<RunRequested>('compile');

@Controller()
export class PlanningController {
  constructor(
    private readonly store: EventStore,
    private readonly timers: Timers,
    private readonly compiler: RepositoryCompiler,
  ) {
    timers.handle(compileTimer, (request) => this.compileRun(request));
  }

  @OnEvent('workflow', 'RunRequested')
  async onRunRequested({ data }: SealedEvent<RunRequested>): Promise<void> {
    if (!data.reusesPlan) await this.timers.set(compileTimer, data.runId, data);
  }

  @Answers(configParserCalls.compileHead)
  compileHead(repository: Repository): Promise<Compiled | Rejected> {
    return this.compiler.compile(repository);
  }

  @Answers(configParserCalls.defaultBranch)
  async defaultBranch({ url }: { url: string }): Promise<{ branch: string }> {
    try {
      return { branch: await this.compiler.mirrors.defaultBranch(url) };
    } catch (error) {
      throw error instanceof GitError ? notFound(`The repository ${url} cannot be read: ${error.message}.`) : error;
    }
  }

  private async compileRun({ runId, groupId, pipelineId, repository, sha }: RunRequested): Promise<void> {
    const result = await this.compiler.compile(repository, sha);
    const run = { runId, groupId, pipelineId };
    const event: ConfigParserEvent =
      'plan' in result ? { type: 'PlanCompiled', ...run, ...result } : { type: 'PlanRejected', ...run, ...result };
    await this.store.execute(compilation, runId, (recorded) => recordCompilation(event, recorded));
  }
}
