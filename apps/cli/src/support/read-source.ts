import type { SourceFile } from '@pawl/config-schema';
import { readFile } from 'node:fs/promises';
import { UsageError } from './run-program';

const REASONS: Record<string, string> = {
  ENOENT: 'it does not exist',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export async function readSource(name: string): Promise<SourceFile> {
  try {
    return { name, content: await readFile(name) };
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new UsageError(`${name} cannot be read: ${REASONS[code] ?? message}.`);
  }
}
