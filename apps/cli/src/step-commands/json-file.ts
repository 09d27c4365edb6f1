import { readFileSync } from 'node:fs';
import { encodingOf } from '../support/encoding';

/** Reads JSON that a user or another tool wrote. */
export function readJsonFile(file: string): unknown {
  const bytes = readFileSync(file);
  try {
    return JSON.parse(new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes));
  } catch (error) {
    throw new Error(`${file} is not valid JSON: ${(error as Error).message}`);
  }
}
