import { Controller } from '@nestjs/common';
import { type Awaiter, canStillBeResolved } from '@pawl/cnb-rules';
import {
  type AwaitAnswer,
  badRequest,
  cnbApi as api,
  cnbCalls,
  type FileAnswer,
  forbidden,
  notFound,
  type Principal,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Signals } from '@pawl/event-store';
import { Answers, Deadlines, Handles, type Input, requireOwnBuild } from '@pawl/service-kit';
import { type Build, BuildLookup } from '../builds/build-lookup';
import { leaseNotHeld } from '../builds/build-refusals';
import { buildsTable } from '../builds/builds.view';
import { groupChannel } from '../runs/channels';
import { Handovers } from './handovers';
import { ReferencedFiles } from './referenced-files';

/** One run may stand for several events, and each has keys of its own. */
const slotOf = ({ variant }: Build, key: string): ['resolved', string, string] => [
  'resolved',
  variant.cnb?.event ?? '',
  key,
];

@Controller()
export class CnbBuildsController {
  constructor(
    private readonly database: Database,
    private readonly signals: Signals,
    private readonly deadlines: Deadlines,
    private readonly builds: BuildLookup,
    private readonly files: ReferencedFiles,
    private readonly handovers: Handovers,
  ) {}

  @Handles(api.readFile)
  async readFile({ caller, params, body }: Input<typeof api.readFile>): Promise<{ base64: string }> {
    const answer = await this.files.forBuild(await this.running(caller, params.id), body.reference, body.image);
    if ('unreadable' in answer) throw notFound(`${body.reference} cannot be read: ${answer.unreadable}.`);
    return answer;
  }

  @Answers(cnbCalls.readInclude)
  readInclude({ reference, ...from }: { url: string; pipelineId?: number; reference: string }): Promise<FileAnswer> {
    return this.files.byUrl(from, reference);
  }

  @Handles(api.resolve)
  async resolve({
    caller,
    params,
    body: { key, step, data },
  }: Input<typeof api.resolve>): Promise<{ resolved: boolean }> {
    const build = await this.running(caller, params.id);
    const { id: buildId, runId, groupId } = build.row;
    return this.database.transaction(async () => {
      await this.database.lock(`handovers/${runId}`);
      const earlier = await this.handovers.get(runId, slotOf(build, key));
      if (earlier) return { resolved: earlier.buildId === buildId && earlier.step === step };
      await this.handovers.put(build.row, slotOf(build, key), { buildId, step, data });
      this.signals.send(groupChannel(groupId));
      return { resolved: true };
    });
  }

  @Handles(api.await)
  async await({ caller, params, body, reply }: Input<typeof api.await>): Promise<AwaitAnswer> {
    const build = await this.running(caller, params.id);
    const { row } = build;
    await this.handovers.put(row, ['stalled', row.id], body.stalledOn);
    const deadline = this.deadlines.for(reply, body.waitSeconds * 1000);
    const answer = await this.signals.waitFor(groupChannel(row.groupId), deadline, () => this.look(build, body.key));
    if (answer) await this.handovers.put(row, ['stalled', row.id], []);
    return answer ?? { state: 'waiting' };
  }

  @Handles(api.reportExports)
  async reportExports({ caller, params, body }: Input<typeof api.reportExports>): Promise<void> {
    await this.handovers.put((await this.running(caller, params.id)).row, ['exports'], body);
  }

  private async look(build: Build, key: string): Promise<AwaitAnswer | undefined> {
    const { runId } = build.row;
    // First the builds, then the keys: one that has ended by then has resolved all that it will.
    const rows = await this.database.table(buildsTable).find({ where: { runId, endTime: null } });
    const awaiters: Awaiter[] = [];
    for (const {
      row,
      variant: { cnb: pipeline },
    } of await this.builds.complete(rows)) {
      if (pipeline && pipeline.event === build.variant.cnb?.event)
        awaiters.push({ pipeline, stalledOn: (await this.handovers.get(runId, ['stalled', row.id])) ?? [] });
    }
    const resolved = new Set<string>();
    for (const each of new Set([key, ...awaiters.flatMap(({ stalledOn }) => stalledOn)])) {
      const found = await this.handovers.get(runId, slotOf(build, each));
      if (found && each === key) return { state: 'resolved', data: found.data };
      if (found) resolved.add(each);
    }
    return canStillBeResolved(key, awaiters, resolved) ? undefined : { state: 'dead' };
  }

  private async running(caller: Principal, id: number): Promise<Build> {
    const { lease } = requireOwnBuild(caller, id);
    const build = await this.builds.get(id);
    if (!build.variant.cnb) throw badRequest(`Build ${id} is not one of a .cnb.yml`);
    if (build.row.endTime) throw forbidden('The build has ended');
    if (lease !== build.row.lease) throw leaseNotHeld();
    return build;
  }
}
