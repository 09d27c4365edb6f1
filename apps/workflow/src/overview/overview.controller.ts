import { Controller } from '@nestjs/common';
import {
  type BuildConfiguration,
  type BuildResult,
  type JobOverview,
  overviewApi as api,
  overviewCalls,
  type Plan,
  type Principal,
  readsEverything,
  type RecentRun,
  stepOutlinesOf,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { EventStore } from '@pawl/event-store';
import { Answers, Handles, type Input, Peers } from '@pawl/service-kit';
import { explainJob, runGroup } from '@pawl/workflow-engine';
import { PipelineAccess } from '../access/pipeline-access';
import { BuildLookup } from '../builds/build-lookup';
import { buildsTable } from '../builds/builds.view';
import { RunGroups } from '../runs/run-groups';
import { RunLookup } from '../runs/run-lookup';
import { runsTable } from '../runs/runs.view';

const RECENT_RUNS = 10;

@Controller()
export class OverviewController {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly peers: Peers,
    private readonly access: PipelineAccess,
    private readonly builds: BuildLookup,
    private readonly runs: RunLookup,
    private readonly groups: RunGroups,
  ) {}

  @Handles(api.recentRuns)
  async recentRuns({ caller, query }: Input<typeof api.recentRuns>): Promise<RecentRun[]> {
    const recent: RecentRun[] = [];
    for (const pipelineId of (await this.access.rolesIn(caller, query.pipelineIds)).keys()) {
      const rows = await this.database
        .table(runsTable)
        .find({ where: { pipelineId, prNumber: null }, orderBy: { id: 'desc' }, limit: RECENT_RUNS });
      for (const { id, status, createTime, message } of rows)
        recent.push({ id, pipelineId, status, createTime, message });
    }
    return recent;
  }

  @Handles(api.results)
  async results({ caller, params, query }: Input<typeof api.results>): Promise<BuildResult[]> {
    await this.access.require(caller, params.id, 'read');
    const rows = await this.database
      .table(buildsTable)
      .find({ where: { pipelineId: params.id, runId: { in: query.runIds } }, orderBy: { id: 'asc' } });
    return rows.map(({ id, runId, job, virtual, status, statusMessage, startTime, endTime }) => ({
      id,
      runId,
      job,
      virtual,
      status,
      statusMessage,
      startTime,
      endTime,
    }));
  }

  @Handles(api.standings)
  async standings({ caller, params: { id } }: Input<typeof api.standings>): Promise<JobOverview[]> {
    const run = await this.runs.require(caller, id, 'read');
    if (run.plan === undefined) return [];
    const { state } = await this.store.load(runGroup, run.groupId);
    const plans = await this.groups.plansOf(state);
    const plan = (digest: string): Plan => plans.get(digest) as Plan;
    const outlines = stepOutlinesOf(plan(run.plan));
    return plan(run.plan).jobs.flatMap(({ name }) => {
      const standing = explainJob(state, { plan }, id, name);
      return standing ? { ...standing, outline: outlines.get(name) } : [];
    });
  }

  @Handles(api.configuration)
  async configuration({ caller, params }: Input<typeof api.configuration>): Promise<BuildConfiguration> {
    const { row } = await this.builds.require(caller, params.id, 'read');
    let run = await this.runs.get(row.runId);
    while (run.request.reusesPlan && run.request.parentRunId) run = await this.runs.get(run.request.parentRunId);
    return this.peers.call(overviewCalls.explainJob, { runId: run.id, job: row.job });
  }

  @Answers(overviewCalls.readableSubjects)
  async readableSubjects({ caller, subjects }: { caller: Principal; subjects: string[] }): Promise<string[]> {
    const idsOf = (kind: string): number[] =>
      subjects.filter((subject) => subject.startsWith(`${kind}:`)).map((subject) => Number(subject.split(':')[1]));
    const runs = await this.database.table(runsTable).find({ where: { id: { in: idsOf('run') } } });
    const builds = await this.database.table(buildsTable).find({ where: { id: { in: idsOf('build') } } });
    const owners = new Map([
      ...[...idsOf('pipeline'), ...runs.map(({ pipelineId }) => pipelineId)].map(
        (id) => [`pipeline:${id}`, id] as const,
      ),
      ...runs.map(({ id, pipelineId }) => [`run:${id}`, pipelineId] as const),
      ...builds.map(({ id, pipelineId }) => [`build:${id}`, pipelineId] as const),
    ]);
    if (readsEverything(caller)) return [...owners.keys()];
    const roles = await this.access.rolesIn(caller, [...new Set(owners.values())]);
    return [...owners].filter(([, pipelineId]) => roles.has(pipelineId)).map(([subject]) => subject);
  }
}
