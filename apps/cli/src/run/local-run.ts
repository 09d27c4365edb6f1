import { builtInVariables, DEEPEST_CHAIN, eventOf, nameIn, triggerOf } from '@pawl/cnb-rules';
import type {
  BuildQueued,
  CnbBuildFacts,
  CnbPipeline,
  CnbRunOutcome,
  CnbRunRequest,
  FinalRunStatus,
  JobVariant,
  Plan,
  RunEvent,
} from '@pawl/contracts';
import { type Decision, fold } from '@pawl/decider';
import type { Executor } from '@pawl/executors';
import { type BuildResult, launch } from '@pawl/launcher';
import { repositoryName } from '@pawl/scm';
import {
  finishBuild,
  planRun,
  requestRun,
  type RunContext,
  type RunGroup,
  runGroup,
  type RunState,
} from '@pawl/workflow-engine';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { compileApplied } from '../validate/compile-locally';
import { consoleReporter } from './console-reporter';
import { LocalCnb } from './local-cnb';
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
  private readonly cnb: LocalCnb;
  /** The runs that `cnb:apply` has started. */
  private readonly applied: Promise<unknown>[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly tree: WorkingTree,
    private readonly executor: Executor,
    private readonly signal: AbortSignal,
    /** For a run that `cnb:apply` starts: what it hands on, and the plan of the working tree's own file. */
    private readonly given: Pick<CnbBuildFacts, 'inputs' | 'hidden' | 'depth'> & { ownPlan: Plan } = {
      inputs: {},
      hidden: [],
      depth: 0,
      ownPlan: plan,
    },
  ) {
    this.cnb = new LocalCnb(tree, (request) => this.startApplied(request));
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
      tag: this.plan.dialect === 'cnb' && eventOf(startFrom) === 'tag_push' ? nameIn(startFrom) : undefined,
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
      await Promise.all(this.applied);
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
    const cnbHost = variant.cnb && this.cnb.hostFor(buildId, variant.cnb);
    const { meta, ...result } = await launch(
      {
        ...queued,
        pipelineName: repositoryName(repository.url).name,
        repository,
        sha: commit.sha,
        parentBuildIds,
        variant,
        cnb: variant.cnb && this.cnbFacts(variant.cnb),
        secrets: {},
      },
      {
        ...this.metadata.inputsOf(queued),
        executor: this.executor,
        directory: await mkdtemp(path.join(tmpdir(), 'pawl-run-')),
        checkOut: (directory) => this.tree.copyTo(directory),
        reporter: consoleReporter(job.padEnd(Math.max(...this.plan.jobs.map(({ name }) => name.length)))),
        signal: this.signal,
        cnbHost,
      },
    );
    this.cnb.end(buildId);
    this.metadata.end(queued, meta);
    this.builds.push({ ...result, job, milliseconds: Date.now() - started });
    await this.apply(finishBuild({ buildId, ...result, context: this.context }, this.group));
  }

  private cnbFacts(pipeline: CnbPipeline): CnbBuildFacts {
    const { repository, commit } = this.tree;
    const { request } = this.group.runs.get(RUN.runId) as RunState;
    const { ownPlan, ...given } = this.given;
    return {
      ...given,
      builtIn: builtInVariables({ request, commit, pipeline, slug: repositoryName(repository.url).name }),
    };
  }

  private async startApplied(request: CnbRunRequest): Promise<{ id: number; ended: Promise<CnbRunOutcome> }> {
    const { event = 'api_trigger', config, env: inputs = {}, hidden = [] } = request;
    const { ownPlan, depth } = this.given;
    if (depth >= DEEPEST_CHAIN)
      throw new Error(`At most ${DEEPEST_CHAIN} runs can start each other, one after another.`);
    const plan = config === undefined ? ownPlan : await compileApplied(config, this.tree.folder);
    const run = new LocalRun(plan, this.tree, this.executor, this.signal, {
      inputs,
      hidden,
      depth: depth + 1,
      ownPlan,
    });
    const id = RUN.runId + depth + this.applied.length + 1;
    const ended = run.run(triggerOf(event)).then(({ status = 'FAILURE', builds }) => {
      this.builds.push(...builds);
      return { id, pipelineId: RUN.pipelineId, status, exports: run.cnb.exports };
    });
    this.applied.push(ended);
    return { id, ended };
  }
}
