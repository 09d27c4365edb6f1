import type { MetadataEvent } from '@pawl/contracts';
import type { Aggregate } from '@pawl/decider';

/** The digests of a run's metadata and of its builds'. */
export interface RunMeta {
  readonly run?: string;
  readonly builds: ReadonlyMap<number, string>;
}

export const runMeta: Aggregate<RunMeta, MetadataEvent> = {
  category: 'meta',
  initial: { builds: new Map() },
  evolve: (state, event) =>
    event.type === 'RunMetaChanged'
      ? { ...state, run: event.meta }
      : { ...state, builds: new Map(state.builds).set(event.buildId, event.meta) },
};
