import type { BuildQueued, FinalRunStatus, JobVariant, Plan, RunEvent } from '@pawl/contracts';
import { type Decision, fold } from '@pawl/decider';
import type { Executor } from '@pawl/executors';
import { type BuildResult, launch } from '@pawl/launcher';
import { repositoryName } from '@pawl/scm';
import { finishBuild, planRun, requestRun, type RunContext, type RunGroup, runGroup } from '@pawl/workflow-engine';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { consoleReporter } from './console-reporter';
import { LocalMetadata } from './local-metadata';
import type { WorkingTree } from './working-tree';

const RUN = { runId: 1, pipelineId: 1 };

type LocalBuild = Omit<BuildResult, 'meta'> & { job: string; milliseconds: number };

/** One run in memory, by the server's deciders and the runner's launcher. */
export class LocalRun {
  private group: RunGroup = runGroup.initial;
  private metadata!: LocalMetadata;
  private readonly builds: LocalBuild[] = [];
  private readonly context: RunContext;

  constructor(
    private readonly plan: Plan,
    private readonly tree: WorkingTree,
    private readonly executor: Executor,
    private readonly signal: AbortSignal,
  ) {
    let lastBuildId = 0;
    this.context = {
      plan: () => plan,
      jobId: (_, job) => plan.jobs.findIndex(({ name }) => name === job) + 1,
      switchedOff: () => undefined,
      listeners: () => [],
      nextBuildId: () => ++lastBuildId,
      nextRunId: () => RUN.runId,
    };
  }

  async run(startFrom: string): Promise<{ status?: FinalRunStatus; builds: LocalBuild[]; notes: string[] }> {
    const { repository, commit } = this.tree;
    // For the rules alone: no build is told of a pull request that does not exist.
    const pullRequest = /^~pr(:|$)/.test(startFrom)
      ? { number: 0, baseBranch: repository.branch, fromFork: false }
      : undefined;
    const request = {
      ...RUN,
      groupId: 1,
      repository,
      startFrom,
      pullRequest,
      causeMessage: 'pawl run',
      creator: 'local',
    };
    await this.apply(requestRun({ ...request, origin: 'manual' }, this.group));
    const planning = planRun({ ...RUN, plan: 'local', commit, context: this.context }, this.group);
    const parameters = planning.events?.find((event) => event.type === 'RunPlanned')?.parameters;
    this.metadata = await LocalMetadata.start({ ...RUN, repository, commit, parameters });
    let notes: string[];
    try {
      await this.apply(planning);
    } finally {
      notes = await this.metadata.stop();
    }
    return { status: this.group.runs.get(RUN.runId)?.result, builds: this.builds, notes };
  }

  private async apply({ events = [] }: Decision<RunEvent>): Promise<void> {
    this.group = fold(runGroup, events, this.group);
    const queued = events.filter((event) => event.type === 'BuildQueued');
    await Promise.all(queued.map((build) => (build.virtual ? this.pass(build) : this.build(build))));
  }

  /** A virtual job has ended already, unless it would wait at a server's gate. */
  private pass(queued: BuildQueued): Promise<void> {
    this.metadata.inputsOf(queued);
    this.metadata.end(queued);
    this.builds.push({ job: queued.job, status: 'SUCCESS', message: 'virtual', milliseconds: 0 });
    return this.apply(finishBuild({ buildId: queued.buildId, status: 'SUCCESS', context: this.context }, this.group));
  }

  private async build(queued: BuildQueued): Promise<void> {
    const { buildId, job, parents } = queued;
    const { repository, commit } = this.tree;
    const variant = this.plan.jobs.find(({ name }) => name === job)?.variants[queued.variant] as JobVariant;
    const parentBuildIds = parents.map((parent) => parent.buildId);
    const started = Date.now();
    const { meta, ...result } = await launch(
      {
        ...queued,
        pipelineName: repositoryName(repository.url).name,
        repository,
        sha: commit.sha,
        parentBuildIds,
        variant,
        secrets: {},
      },
      {
        ...this.metadata.inputsOf(queued),
        executor: this.executor,
        directory: await mkdtemp(path.join(tmpdir(), 'pawl-run-')),
        checkOut: (directory) => this.tree.copyTo(directory),
        reporter: consoleReporter(job.padEnd(Math.max(...this.plan.jobs.map(({ name }) => name.length)))),
        signal: this.signal,
      },
    );
    this.metadata.end(queued, meta);
    this.builds.push({ ...result, job, milliseconds: Date.now() - started });
    await this.apply(finishBuild({ buildId, ...result, context: this.context }, this.group));
  }
}
