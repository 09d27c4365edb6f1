import { defineCall } from '../call';
import type { OfTemplate } from './events';

export const templatesCalls = {
  /** The version that a file which states `requested` would get if it were published now. */
  nextVersion: defineCall<OfTemplate & { requested: string }, { version: string }>('templates', 'nextVersion'),
};
