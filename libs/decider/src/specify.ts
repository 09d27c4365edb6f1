import { deepStrictEqual } from 'node:assert';
import { type Aggregate, fold } from './aggregate';
import type { Decision, Fact } from './decision';

interface Then<E> {
  /** Exactly these events, in this order. */
  thenEvents(...expected: E[]): void;
  thenNothing(): void;
  thenRefused(code: string, details?: object): void;
}

interface When<State, E extends Fact> {
  when<Command>(decide: (command: Command, state: State) => Decision<E>, command: Command): Then<E>;
}

// Events are compared as they would be stored, where an undefined field is an absent one.
const asStored = (value: unknown): unknown => JSON.parse(JSON.stringify(value));

/** Gives the `given` of an aggregate's tests: `given(history).when(decider, command).thenEvents(...)`. */
export function specify<State, E extends Fact>(aggregate: Aggregate<State, E>): (history: E[]) => When<State, E> {
  return (history) => ({
    when(decide, command) {
      const state = fold(aggregate, history);
      const before = structuredClone(state);
      const decision = decide(command, state);
      fold(aggregate, decision.events ?? [], state);
      deepStrictEqual(structuredClone(state), before, 'a decider or evolve changed the state in place');

      const expectDecision = (expected: object): void => deepStrictEqual(asStored(decision), asStored(expected));
      return {
        thenEvents: (...events) => expectDecision({ events }),
        thenNothing: () => expectDecision({ events: [] }),
        thenRefused: (code, details = {}) => expectDecision({ refusal: { code, details } }),
      };
    },
  });
}
