import type { ConfigParserEvent } from '@pawl/contracts';
import { accept, type Aggregate, type Decision } from '@pawl/decider';

/** Whether a run's file has been compiled. */
export const compilation: Aggregate<boolean, ConfigParserEvent> = {
  category: 'compilation',
  initial: false,
  evolve: () => true,
};

/** The first result stands, though the branch or a tag may have moved before a second attempt. */
export function recordCompilation(result: ConfigParserEvent, recorded: boolean): Decision<ConfigParserEvent, never> {
  return recorded ? accept() : accept(result);
}
