import type { CacheScope } from '@pawl/contracts';
import { existsSync, lstatSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { printLines } from '../standard-streams';
import { realPath, withScratchFile, within } from './paths';
import type { StoreClient } from './store-client';

export interface CachedPath {
  scope: CacheScope;
  /** Absolute. */
  path: string;
}

/** A build's folders differ from runner to runner, so a path is known by its place in them. */
export function keyOf({ path: file }: CachedPath): string {
  for (const name of ['SD_CHECKOUT_DIR', 'SD_ROOT_DIR', 'HOME']) {
    const folder = process.env[name];
    const relative = folder && folder !== '/' ? (within(folder, file) ?? within(realPath(folder), file)) : undefined;
    if (relative !== undefined) return `$${name}/${relative}`;
  }
  return file;
}

/** Gives false if the cache has nothing for the path. */
export function restoreCache(store: StoreClient, cached: CachedPath): Promise<boolean> {
  return withScratchFile(async (archive) => {
    if (!(await store.getCache(cached.scope, keyOf(cached), archive))) return false;
    const refused = (await import('../../bundles/archive')).unpack(archive, cached.path);
    printLines([`Restored ${cached.path} from the ${cached.scope} cache (${sizeOf(archive)}).`]);
    if (refused.length > 0) throw new Error(`${refused.length} entries were not restored, such as ${refused[0]}.`);
    return true;
  });
}

export async function saveCache(store: StoreClient, cached: CachedPath): Promise<void> {
  if (!mayChange(cached)) return;
  if (!existsSync(cached.path)) throw new Error(`${cached.path} does not exist.`);
  await withScratchFile(async (archive) => {
    (await import('../../bundles/archive')).pack(cached.path, archive);
    await store.setCache(cached.scope, keyOf(cached), archive);
    printLines([`Saved ${cached.path} to the ${cached.scope} cache (${sizeOf(archive)}).`]);
  });
}

export async function removeCache(store: StoreClient, cached: CachedPath): Promise<void> {
  if (mayChange(cached)) await store.removeCache(cached.scope, keyOf(cached));
}

/** It changes whenever a file under the path does. */
export async function fingerprintOf(root: string): Promise<string> {
  const hash = (await import('node:crypto')).createHash('sha256');
  const visit = (file: string): void => {
    const stats = lstatSync(file);
    hash.update(`${file}\0${stats.isDirectory() ? '' : `${stats.size} ${stats.mode} ${stats.ctimeMs}`}\0`);
    if (stats.isDirectory()) for (const name of readdirSync(file).sort()) visit(path.join(file, name));
  };
  visit(realPath(root));
  return hash.digest('hex');
}

// The server refuses it too. Skipping keeps one script working on branches and in pull requests.
function mayChange({ scope, path: file }: CachedPath): boolean {
  if (scope !== 'pipeline' || !process.env['SD_PULL_REQUEST']) return true;
  printLines([`Skipped ${file}: a pull request cannot change its pipeline's cache.`]);
  return false;
}

function sizeOf(file: string): string {
  const kilobytes = statSync(file).size / 1024;
  return kilobytes < 1024 ? `${Math.ceil(kilobytes)} kB` : `${(kilobytes / 1024).toFixed(1)} MB`;
}
