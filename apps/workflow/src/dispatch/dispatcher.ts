import { Injectable } from '@nestjs/common';
import { ApiError, type Assignment, type BuildSpec, type RunEvent, timeoutMinutesOf } from '@pawl/contracts';
import { Database, type Where } from '@pawl/database';
import { EventStore, streamName } from '@pawl/event-store';
import { claimBuild, finishBuild, runGroup } from '@pawl/workflow-engine';
import { hash, randomUUID } from 'node:crypto';
import { type Build, BuildLookup } from '../builds/build-lookup';
import { type BuildRow, buildsTable } from '../builds/builds.view';
import { RunGroups } from '../runs/run-groups';
import { GitCredentials } from '../source/git-credentials';
import { BuildSpecs } from './build-specs';
import { BuildTokens } from './build-tokens';
import { Leases } from './leases';

const PAGE = 20;

interface Runner {
  runner: string;
  executor: string;
  tags: string[];
  claimId?: string;
}

type Prepared = { spec: BuildSpec } & Pick<Assignment, 'gitCredential'>;

/** A lease is in the events, and must not give away the id with which its build could be recovered. */
const leaseOf = (claimId: string): number => hash('sha256', claimId, 'buffer').readUIntBE(0, 6);

/** Gives each runner the build that has waited longest of those that it may take. */
@Injectable()
export class Dispatcher {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly groups: RunGroups,
    private readonly builds: BuildLookup,
    private readonly leases: Leases,
    private readonly specs: BuildSpecs,
    private readonly tokens: BuildTokens,
    private readonly gitCredentials: GitCredentials,
  ) {}

  /** `isGone` says that the runner has hung up, so that no build is given to nobody. */
  async assign(runner: Runner, isGone: () => boolean): Promise<Assignment | undefined> {
    const where: Where<BuildRow> = {
      status: 'QUEUED',
      untrusted: runner.executor === 'host' ? null : undefined,
      runnerTags: runner.tags.length === 0 ? null : undefined,
    };
    for (let offset = 0; ; offset += PAGE) {
      const rows = await this.database
        .table(buildsTable)
        .find({ where, orderBy: { queueTime: 'asc', id: 'asc' }, limit: PAGE, offset });
      for (const row of rows.filter(({ runnerTags = [] }) => runnerTags.every((tag) => runner.tags.includes(tag)))) {
        if (isGone()) return undefined;
        const assignment = await this.offer(await this.builds.get(row.id), runner);
        if (assignment) return assignment;
      }
      if (rows.length < PAGE) return undefined;
    }
  }

  /** Gives a runner its build again. It never heard of it the first time, so the build still starts only once. */
  async recover(runner: string, claimId: string): Promise<Assignment | undefined> {
    const lease = leaseOf(claimId);
    const row = await this.database.table(buildsTable).findOne({ status: 'RUNNING', runner, lease });
    if (!row) return undefined;
    const build = await this.builds.get(row.id);
    const prepared = await this.prepare(build);
    if (!prepared) return undefined;
    // A secret that was added meanwhile is not on the record of what the build was given.
    const recorded = await this.recordedSecrets(row);
    const secrets = Object.entries(prepared.spec.secrets).filter(([name]) => recorded.includes(name));
    const spec = { ...prepared.spec, secrets: Object.fromEntries(secrets) };
    return this.assignment(build, { ...prepared, spec }, lease);
  }

  private async recordedSecrets({ id, groupId }: BuildRow): Promise<string[]> {
    const events = await this.store.read<RunEvent>(streamName(runGroup, groupId));
    return events.flatMap(({ data }) => (data.type === 'BuildStarted' && data.buildId === id && data.secrets) || []);
  }

  private async offer(
    build: Build,
    { runner, executor, claimId = randomUUID() }: Runner,
  ): Promise<Assignment | undefined> {
    const { id: buildId, groupId, status } = build.row;
    const prepared = status === 'QUEUED' ? await this.prepare(build) : undefined;
    if (!prepared) return undefined;
    const names = Object.keys(prepared.spec.secrets);
    const claim = {
      buildId,
      runner,
      executor,
      lease: leaseOf(claimId),
      secrets: names.length > 0 ? names : undefined,
    };
    const won = await this.database.transaction(async () => {
      const { events } = await this.groups.execute(groupId, (group, context) =>
        claimBuild({ ...claim, context }, group),
      );
      const started = events?.some(({ type }) => type === 'BuildStarted');
      if (started) await this.leases.extend(buildId);
      return started;
    });
    return won ? this.assignment(build, prepared, claim.lease) : undefined;
  }

  private assignment(build: Build, prepared: Prepared, lease: number): Assignment {
    const token = this.tokens.issue(build, timeoutMinutesOf(build.variant), lease);
    return { ...prepared, token, leaseSeconds: this.leases.seconds };
  }

  /** A build whose secrets cannot be read fails, or it would stand at the head of the queue for ever. */
  private async prepare(build: Build): Promise<Prepared | undefined> {
    const { id: buildId, groupId, pipelineId } = build.row;
    try {
      const gitCredential = await this.gitCredentials.of(pipelineId, build.run.request.repository.url);
      return { spec: await this.specs.of(build), gitCredential };
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const { message } = error;
      await this.groups.execute(groupId, (group, context) =>
        finishBuild({ buildId, status: 'FAILURE', message, context }, group),
      );
      return undefined;
    }
  }
}
