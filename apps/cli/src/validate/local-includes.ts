import { isUrl } from '@pawl/cnb-rules';
import type { CompileOptions } from '@pawl/config-compiler';
import { readFile } from 'node:fs/promises';
import path from 'node:path';

/** Reads includes from the folder of `file`. A URL needs a server, and `excuseUrls` makes that a warning. */
export function localIncludes(file: string, excuseUrls: boolean): NonNullable<CompileOptions['readFile']> {
  return async (reference) => {
    if (isUrl(reference)) return { unreadable: 'only a server can read other repositories', excused: excuseUrls };
    if (reference.split('/').includes('..')) return { unreadable: 'it is outside the repository' };
    const name = path.join(path.dirname(file), reference);
    try {
      return { name, content: await readFile(name) };
    } catch (error) {
      return {
        unreadable:
          (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'it does not exist' : 'it is not a readable file',
      };
    }
  };
}
