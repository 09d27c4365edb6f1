import { Injectable } from '@nestjs/common';
import { badRequest, NO_COMMIT } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { defineTimer, EventStore, Timers, withCause } from '@pawl/event-store';
import { refChange } from '@pawl/git-hosts';
import { GitError, listRefs } from '@pawl/scm';
import { defineSetting, Settings } from '@pawl/service-kit';
import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { type PipelineRow, pipelinesTable } from '../pipelines/pipelines.view';
import { GitCredentials } from './git-credentials';
import { HostEvents } from './host-events';
import { knownRefsTable } from './known-refs';
import { notePoll, setPolling, source } from './source.decider';

export const minimumPollSeconds = defineSetting(
  'PAWL_MIN_POLL_SECONDS',
  z.coerce.number().int().positive().default(10),
  'It is the shortest interval at which a pipeline may poll its repository.',
);

// The rest waits for the next look, so that a flood of tags holds up no other pipeline.
const MAX_CHANGES_PER_LOOK = 100;

const pollTimer = defineTimer<{ pipelineId: number }>('poll');

/** For hosts that cannot call in. */
@Injectable()
export class Polling {
  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly timers: Timers,
    private readonly credentials: GitCredentials,
    private readonly events: HostEvents,
  ) {
    timers.handle(pollTimer, ({ pipelineId }) =>
      withCause({ actor: 'host:polling', correlationId: randomUUID() }, () => this.poll(pipelineId)),
    );
  }

  /** What the repository has at this moment is taken as known, and starts nothing. */
  async start(pipeline: PipelineRow, seconds: number): Promise<void> {
    const minimum = this.settings.get(minimumPollSeconds);
    if (seconds < minimum) throw badRequest(`"seconds" must be 0 or at least ${minimum}`);
    const pipelineId = pipeline.id;
    const running = (await this.store.load(source, pipelineId)).state.polling;
    const refs = running ? undefined : await this.list(pipeline);
    await this.database.transaction(async () => {
      await this.database.lock(`host-events/${pipelineId}`);
      await this.store.execute(source, pipelineId, (state) => setPolling({ pipelineId, seconds }, state));
      if (refs) {
        await this.database.table(knownRefsTable).delete({ pipelineId });
        await this.database.table(knownRefsTable).insert(...[...refs].map(([ref, sha]) => ({ pipelineId, ref, sha })));
      }
      await this.timers.set(pollTimer, pipelineId, { pipelineId }, Date.now() + seconds * 1000);
    });
  }

  stop(pipelineId: number): Promise<void> {
    return this.database.transaction(async () => {
      await this.store.execute(source, pipelineId, (state) => setPolling({ pipelineId }, state));
      await this.timers.cancel(pollTimer, pipelineId);
    });
  }

  private async poll(pipelineId: number): Promise<void> {
    const pipeline = await this.database.table(pipelinesTable).findOne({ id: pipelineId });
    if (!pipeline || !(await this.store.load(source, pipelineId)).state.polling) return;
    let problem: string | undefined;
    try {
      await this.look(pipeline);
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      problem = `The repository cannot be read: ${error.message}.`;
    }
    await this.database.transaction(async () => {
      const { state } = await this.store.execute(source, pipelineId, (current) =>
        notePoll({ pipelineId, problem }, current),
      );
      if (state.polling)
        await this.timers.set(pollTimer, pipelineId, { pipelineId }, Date.now() + state.polling.seconds * 1000);
    });
  }

  private async look(pipeline: PipelineRow): Promise<void> {
    const rows = await this.database.table(knownRefsTable).find({ where: { pipelineId: pipeline.id } });
    const known = new Map(rows.map(({ ref, sha }) => [ref, sha]));
    const current = await this.list(pipeline);
    const moved = [...new Set([...current.keys(), ...known.keys()])]
      .map((ref) => ({ ref, before: known.get(ref) ?? NO_COMMIT, after: current.get(ref) ?? NO_COMMIT }))
      .filter(({ before, after }) => before !== after);
    for (const { ref, before, after } of moved.slice(0, MAX_CHANGES_PER_LOOK)) {
      const change = refChange(ref, before, after);
      if (!change) continue;
      const event = { ...change, host: 'polling' as const, sender: '', defaultBranch: pipeline.repository.branch };
      await this.events.handle({ pipeline, event, deliveryId: randomUUID(), knownSha: before });
    }
  }

  private async list({ id, repository: { url } }: PipelineRow): Promise<Map<string, string>> {
    return listRefs({ url, credential: await this.credentials.of(id, url) });
  }
}
