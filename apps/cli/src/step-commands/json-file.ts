import { readFileSync } from 'node:fs';

/** Tools on Windows write UTF-16, and mark it. */
export function encodingOf(start: Buffer): string {
  return { fffe: 'utf-16le', feff: 'utf-16be' }[start.toString('hex', 0, 2)] ?? 'utf-8';
}

/** Reads JSON that a user or another tool wrote. */
export function readJsonFile(file: string): unknown {
  const bytes = readFileSync(file);
  try {
    return JSON.parse(new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes));
  } catch (error) {
    throw new Error(`${file} is not valid JSON: ${(error as Error).message}`);
  }
}
