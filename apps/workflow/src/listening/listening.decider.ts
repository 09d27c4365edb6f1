import type { Listening, ListeningChanged } from '@pawl/contracts';
import { accept, type Aggregate, type Decision } from '@pawl/decider';
import { isDeepStrictEqual } from 'node:util';

export const DEAF: Listening = { remotes: [], subscriptions: [], schedules: [] };

export const listening: Aggregate<Listening, ListeningChanged> = {
  category: 'listening',
  initial: DEAF,
  evolve: (_, { remotes, subscriptions, schedules }) => ({ remotes, subscriptions, schedules }),
};

export function listen(
  { pipelineId, ...wanted }: Listening & { pipelineId: number },
  current: Listening,
): Decision<ListeningChanged, never> {
  return isDeepStrictEqual(wanted, current) ? accept() : accept({ type: 'ListeningChanged', pipelineId, ...wanted });
}
