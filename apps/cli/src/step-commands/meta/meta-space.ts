import {
  ExactNumber,
  isObject,
  type KeyPath,
  MAX_META_DEPTH,
  nestsTooDeep,
  parseExact,
  printExact,
  setKey,
} from '@pawl/meta';
import path from 'node:path';
import { readIfPresent, replaceFile, withLock } from '../shared-file';

export function parseMeta(text: string, source: string): Record<string, unknown> {
  let meta: unknown;
  try {
    meta = parseExact(text);
  } catch (error) {
    throw new Error(`${source} is not valid JSON: ${(error as Error).message}`);
  }
  if (!isObject(meta) || meta instanceof ExactNumber) throw new Error(`${source} does not hold a JSON object.`);
  return meta;
}

/** The folder that holds a build's meta.json. The file is only ever replaced whole, so readers need no lock. */
export class MetaSpace {
  readonly file: string;

  constructor(readonly folder: string) {
    this.file = path.join(folder, 'meta.json');
  }

  text(): string {
    return (
      readIfPresent(this.file) ??
      withLock(this.file, () => {
        const text = readIfPresent(this.file);
        if (text === undefined) replaceFile(this.file, '{}');
        return text ?? '{}';
      })
    );
  }

  read(): Record<string, unknown> {
    return parseMeta(this.text(), this.file);
  }

  set(key: KeyPath, value: unknown): void {
    if (key.length > MAX_META_DEPTH || nestsTooDeep(value, MAX_META_DEPTH - key.length))
      throw new Error(`Metadata may nest at most ${MAX_META_DEPTH} levels deep.`);
    withLock(this.file, () => {
      const meta = parseMeta(readIfPresent(this.file) || '{}', this.file);
      replaceFile(this.file, printExact(setKey(meta, key, value)));
    });
  }
}
