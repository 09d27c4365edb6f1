import { readFile } from 'node:fs/promises';
import { encodingOf } from './encoding';
import { UsageError } from './run-program';

const REASONS: Record<string, string> = {
  ENOENT: 'it does not exist',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export function unreadable(name: string, error: unknown): UsageError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new UsageError(`${name} cannot be read: ${REASONS[code] ?? message}.`);
}

export async function readSource(name: string): Promise<{ name: string; content: Uint8Array }> {
  try {
    return { name, content: await readFile(name) };
  } catch (error) {
    throw unreadable(name, error);
  }
}

export async function readText(name: string): Promise<string> {
  const { content } = await readSource(name);
  return new TextDecoder(encodingOf(content)).decode(content);
}
