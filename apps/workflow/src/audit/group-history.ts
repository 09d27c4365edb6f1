import type { RunEvent, StoredEvent } from '@pawl/contracts';
import type { EventStore, LogSearch } from '@pawl/event-store';

type EventOf<Type extends RunEvent['type']> = StoredEvent<Extract<RunEvent, { type: Type }>>;

/** The stream that holds a run or a build. It is found in the log, so also after its pipeline was deleted. */
export class GroupHistory {
  private constructor(readonly events: readonly StoredEvent<RunEvent>[]) {}

  static async of(
    subject: `run:${number}` | `build:${number}`,
    search: LogSearch,
    store: EventStore,
  ): Promise<GroupHistory> {
    const types: RunEvent['type'][] = subject.startsWith('run:') ? ['RunRequested'] : ['BuildQueued'];
    const [first] = await search.find({ types, subjects: [subject], newestFirst: true }, 1);
    return new GroupHistory(first ? await store.read<RunEvent>(first.stream) : []);
  }

  find<Type extends RunEvent['type']>(
    type: Type,
    of: { runId: number } | { buildId: number },
  ): EventOf<Type> | undefined {
    const matches = (data: RunEvent): boolean =>
      'buildId' in of ? 'buildId' in data && data.buildId === of.buildId : data.runId === of.runId;
    return this.events.find((event): event is EventOf<Type> => event.type === type && matches(event.data));
  }
}
