import type { ErrorCode } from 'yaml';

/** Why a text has no value: an error of the parser, or one that is found before or after it. */
export class Failure extends Error {
  constructor(
    readonly code: ErrorCode | 'LIMIT' | 'UNCLOSED' | 'UNPRINTABLE' | 'UNKNOWN_ALIAS' | 'BAD_VALUE',
    readonly offset: number,
    message: string,
  ) {
    super(message);
  }
}
