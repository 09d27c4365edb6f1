import { realpathSync, rmSync } from 'node:fs';
import path from 'node:path';
import { uniqueName } from '../shared-file';

/** The way from `folder` to `file`, if that is the folder or lies in it. */
export function within(folder: string | undefined, file: string): string | undefined {
  const relative = folder ? path.relative(folder, file) : '..';
  return relative.split(path.sep)[0] === '..' ? undefined : relative;
}

/** Follows the links of as much of the path as exists. */
export function realPath(file: string): string {
  try {
    return realpathSync(file);
  } catch {
    return path.join(realPath(path.dirname(file)), path.basename(file));
  }
}

/** Lends a name for a file that lives as long as `work`. An image need not have /tmp. */
export async function withScratchFile<T>(work: (file: string) => Promise<T>): Promise<T> {
  const file = path.join(process.env['SD_META_DIR'] ?? process.env['TMPDIR'] ?? '/tmp', `.store-${uniqueName()}`);
  try {
    return await work(file);
  } finally {
    rmSync(file, { force: true });
  }
}
