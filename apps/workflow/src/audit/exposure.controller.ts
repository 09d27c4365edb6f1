import { Controller } from '@nestjs/common';
import { parseReference } from '@pawl/config-schema';
import {
  type BuildFinished,
  type BuildStarted,
  evidenceApi as api,
  type ExposedBuild,
  type PipelineCreated,
  type PipelineMoved,
  type Principal,
  readsEverything,
  type RunPlanned,
  type TemplateUse,
} from '@pawl/contracts';
import { LogSearch } from '@pawl/event-store';
import { Handles, type Input } from '@pawl/service-kit';
import { PipelineAccess } from '../access/pipeline-access';
import { Plans } from '../pipelines/plans';

type Relevant = PipelineCreated | PipelineMoved | RunPlanned | BuildStarted | BuildFinished;
type Query = Input<typeof api.exposure>['query'];

const RELEVANT: Relevant['type'][] = [
  'PipelineCreated',
  'PipelineMoved',
  'RunPlanned',
  'BuildStarted',
  'BuildFinished',
];

/** It reads the log and no view, so its answer outlives the deletion of a pipeline or a template. */
@Controller()
export class ExposureController {
  constructor(
    private readonly search: LogSearch,
    private readonly plans: Plans,
    private readonly access: PipelineAccess,
  ) {}

  @Handles(api.exposure)
  async exposure({ caller, query }: Input<typeof api.exposure>): Promise<ExposedBuild[]> {
    return this.visibleTo(caller, await this.buildsThatRan(query));
  }

  private async buildsThatRan(query: Query): Promise<ExposedBuild[]> {
    const { from = '', to } = query;
    const isWanted = matcherOf(query);
    const pipelineNames = new Map<number, string>();
    const usesOfPlan = new Map<string, TemplateUse[]>();
    const exposedRuns = new Map<number, { sha: string; uses: TemplateUse[] }>();
    const builds = new Map<number, ExposedBuild>();

    for await (const { data, time } of this.search.scan<Relevant>({ types: RELEVANT })) {
      if (data.type === 'PipelineCreated' || data.type === 'PipelineMoved') {
        pipelineNames.set(data.pipelineId, data.name);
      } else if (data.type === 'RunPlanned') {
        const uses = usesOfPlan.get(data.plan) ?? (await this.plans.get(data.plan)).templates.filter(isWanted);
        usesOfPlan.set(data.plan, uses);
        if (uses.length > 0) exposedRuns.set(data.runId, { sha: data.commit.sha, uses });
      } else if (data.type === 'BuildStarted') {
        const { buildId, runId, pipelineId, job, secrets = [] } = data;
        const run = exposedRuns.get(runId);
        const uses = run?.uses
          .filter(({ jobs }) => jobs.includes(job))
          .map(({ kind, version, requested, via }) => ({ kind, version, requested, via }));
        if (!run || !uses?.length || (to !== undefined && time > to)) continue;
        const pipelineName = pipelineNames.get(pipelineId) ?? '';
        builds.set(buildId, {
          buildId,
          runId,
          pipelineId,
          pipelineName,
          job,
          sha: run.sha,
          startTime: time,
          status: 'RUNNING',
          secrets,
          uses,
        });
      } else {
        // A build counts if it was running at any moment of the period.
        const build = builds.get(data.buildId);
        if (time < from) builds.delete(data.buildId);
        else if (build) build.status = data.status;
      }
    }
    return [...builds.values()];
  }

  private async visibleTo(caller: Principal, builds: ExposedBuild[]): Promise<ExposedBuild[]> {
    if (readsEverything(caller)) return builds;
    const roles = await this.access.rolesIn(caller, [...new Set(builds.map(({ pipelineId }) => pipelineId))]);
    return builds.filter(({ pipelineId }) => roles.get(pipelineId) === 'admin');
  }
}

function matcherOf({ template, kind }: Query): (use: TemplateUse) => boolean {
  const { name, versionOrTag: range } = parseReference(template);
  return (use) =>
    use.name === name &&
    use.kind === (kind ?? use.kind) &&
    (range === undefined || `${use.version}.`.startsWith(`${range}.`));
}
