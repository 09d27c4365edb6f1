import { Injectable } from '@nestjs/common';
import { badRequest, found, type Meta, type PullRequest, type RunRequested } from '@pawl/contracts';
import { Database, type Where } from '@pawl/database';
import { Counters, Documents } from '@pawl/event-store';
import { requestRun, stopRun } from '@pawl/workflow-engine';
import { type PipelineRow, pipelinesTable } from '../pipelines/pipelines.view';
import { RunGroups } from './run-groups';
import { type RunRow, runsTable } from './runs.view';

const MAX_PARAMETER_CHARACTERS = 32_000;

export interface RunRequest extends Pick<
  RunRequested,
  'pipelineId' | 'sha' | 'before' | 'tag' | 'pullRequest' | 'subscribed' | 'causeMessage' | 'creator' | 'forced' | 'cnb'
> {
  origin: 'manual' | 'webhook' | 'poll' | 'schedule';
  /** A job, a stage, or a trigger: `~commit`, `~pr`, `~pr-closed`, `~tag`, `~release` or `~subscribe`. */
  startFrom: string;
  /** The branch of the commit; the pipeline's own unless given. */
  branch?: string;
  /** The name that `~release:` filters see; the tag unless given. */
  release?: string;
  /** A second request with the same id for the same pipeline starts nothing. */
  deliveryId?: string;
  meta?: Meta;
  /** The host's own account of what happened, as JSON. */
  hostEvent?: unknown;
}

/** The one way to start a group of runs, and to stop runs in bulk. Callers have checked the rights. */
@Injectable()
export class RunRequests {
  constructor(
    private readonly database: Database,
    private readonly counters: Counters,
    private readonly documents: Documents,
    private readonly groups: RunGroups,
  ) {}

  /** Joins the caller's transaction, if there is one. */
  request(request: RunRequest): Promise<{ runId: number; repeated: boolean }> {
    const { branch, release, meta, hostEvent, ...facts } = request;
    const { pipelineId, deliveryId, pullRequest } = facts;
    return this.database.transaction(async () => {
      const { repository } = await this.requireActive(pipelineId);
      if (deliveryId !== undefined) {
        await this.database.lock(`delivery/${pipelineId}/${deliveryId}`);
        const earlier = await this.database.table(runsTable).findOne({ pipelineId, deliveryId });
        if (earlier) return { runId: earlier.id, repeated: true };
      }
      const runId = await this.counters.next('run');
      const command = {
        ...facts,
        ...(await this.storeMeta(meta)),
        runId,
        groupId: runId,
        repository: { ...repository, branch: pullRequest?.baseBranch ?? branch ?? repository.branch },
        startFrom: startFromOf(request, repository.branch),
        hostEvent: hostEvent === undefined ? undefined : await this.documents.put(hostEvent),
      };
      await this.groups.execute(runId, (group) => requestRun(command, group));
      return { runId, repeated: false };
    });
  }

  /** Stops the runs that have not ended, except those that build the base branch. `by` completes "Aborted event by". */
  stopPullRequest(pipelineId: number, number: PullRequest['number'], by: string): Promise<number[]> {
    return this.stop({ pipelineId, prNumber: number }, by);
  }

  stopPipeline(pipelineId: number, by: string): Promise<number[]> {
    return this.stop({ pipelineId }, by);
  }

  async requireActive(id: number): Promise<PipelineRow> {
    const pipeline = found(await this.database.table(pipelinesTable).findOne({ id }), `Pipeline ${id} does not exist`);
    if (pipeline.disabled) throw badRequest('Cannot create an event for a(n) DISABLED pipeline');
    return pipeline;
  }

  /** Parts the parameters from the rest of the metadata given at a start. */
  async storeMeta({ parameters, ...meta }: Meta = {}): Promise<Pick<RunRequested, 'meta' | 'parameters'>> {
    if (parameters !== undefined && (typeof parameters !== 'object' || !parameters || Array.isArray(parameters)))
      throw badRequest('"meta.parameters" must be an object of names and values');
    if (JSON.stringify(parameters ?? {}).length > MAX_PARAMETER_CHARACTERS)
      throw badRequest(`"meta.parameters" must take at most ${MAX_PARAMETER_CHARACTERS} characters as JSON`);
    return {
      meta: Object.keys(meta).length > 0 ? await this.documents.put(meta) : undefined,
      parameters: parameters as RunRequested['parameters'],
    };
  }

  private async stop(where: Where<RunRow>, by: string): Promise<number[]> {
    const runs = await this.database
      .table(runsTable)
      .find({ where: { ...where, status: { in: ['CREATED', 'IN_PROGRESS'] } }, orderBy: { id: 'desc' } });
    for (const { id, groupId } of runs)
      await this.groups.execute(groupId, (group, context) => stopRun({ runId: id, by, context }, group));
    return runs.map(({ id }) => id);
  }
}

/** Adds to a bare trigger the name that filters are matched against, as Screwdriver's `startFrom` has it. */
export function startFromOf(
  request: Pick<RunRequest, 'startFrom' | 'branch' | 'tag' | 'release' | 'pullRequest'>,
  pipelineBranch: string,
): string {
  const { startFrom, tag, release = tag, pullRequest } = request;
  const branch = pullRequest?.baseBranch ?? request.branch;
  const otherBranch = branch === pipelineBranch ? undefined : branch;
  const names = new Map([
    ['~commit', otherBranch],
    ['~pr', otherBranch],
    ['~pr-closed', otherBranch],
    ['~tag', tag],
    ['~release', release],
  ]);
  const name = names.get(startFrom);
  return name === undefined ? startFrom : `${startFrom}:${name}`;
}
