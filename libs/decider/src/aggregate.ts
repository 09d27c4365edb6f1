import type { Fact } from './decision';

/** A kind of stream, and how its events add up to a state. */
export interface Aggregate<State, E extends Fact> {
  /** Streams of this kind are named `category:id`. */
  readonly category: string;
  readonly initial: State;
  /** Returns a new state and leaves the old one as it is: states are cached and shared. */
  readonly evolve: (state: State, event: E) => State;
}

export function fold<State, E extends Fact>(
  aggregate: Aggregate<State, E>,
  events: readonly E[],
  from: State = aggregate.initial,
): State {
  return events.reduce((state, event) => aggregate.evolve(state, event), from);
}
