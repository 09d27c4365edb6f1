import { createHash } from 'node:crypto';

/** A short name for any values, fit for a folder, a label or an image's tag. */
export const digestOf = (...values: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(values)).digest('hex').slice(0, 32);
