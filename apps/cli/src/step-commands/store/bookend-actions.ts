import type { CacheScope } from '@pawl/contracts';
import { existsSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { ITEM_FILE, readItems } from '../cimd/item-file';
import { dataFolder, JOURNAL } from '../pipelinectl/data-folder';
import { readIfPresent } from '../shared-file';
import { printLines } from '../standard-streams';
import { saveArtifacts } from './artifacts';
import { type CachedPath, fingerprintOf, restoreCache, saveCache } from './caches';
import { withScratchFile } from './paths';
import { StoreClient } from './store-client';

const fingerprintsFile = (): string => path.join(process.env['SD_META_DIR'] ?? '.', '.cache-fingerprints');

/** `entries` are `data=BUILD_ID` and `SCOPE=PATH`. A build can do without a cache, but not without its run's data. */
export async function restore(entries: string[]): Promise<void> {
  const store = new StoreClient();
  const builds = entries.flatMap((entry) => /^data=(\d+)$/.exec(entry)?.[1] ?? []);
  for (const [index, buildId] of builds.entries()) {
    await withScratchFile(async (archive) => {
      if (!(await store.loadRunData(buildId, archive)))
        return printLines([`Warning: the pipelinectl data of build ${buildId} has expired.`]);
      const [refused] = (await import('../../bundles/archive')).unpack(
        archive,
        path.join(dataFolder(), 'inherited', `${index}`),
      );
      if (refused) throw new Error(`The pipelinectl data of build ${buildId} could not be unpacked: ${refused}`);
      printLines([`Loaded the pipelinectl data of build ${buildId}.`]);
    });
  }
  const fingerprints: string[] = [];
  await forEachCache(entries, async (cached) => {
    if (await restoreCache(store, cached)) fingerprints.push(`${cached.scope} ${await fingerprintOf(cached.path)}`);
    else printLines([`The ${cached.scope} cache has no ${cached.path} yet.`]);
  });
  if (fingerprints.length > 0) writeFileSync(fingerprintsFile(), fingerprints.join('\n'));
}

/** What has not changed is not saved, which also keeps an idle job from undoing the update of a parallel one. */
export async function saveCaches(entries: string[]): Promise<void> {
  const store = new StoreClient();
  const restored = readIfPresent(fingerprintsFile())?.split('\n');
  await forEachCache(entries, async (cached) => {
    if (!existsSync(cached.path)) printLines([`Skipped ${cached.path}: it does not exist.`]);
    else if (restored?.includes(`${cached.scope} ${await fingerprintOf(cached.path)}`))
      printLines([`Skipped ${cached.path}: it has not changed.`]);
    else await saveCache(store, cached);
  });
}

/** Sends what the build leaves behind. One part's failure does not keep the others from being saved. */
export async function collect(): Promise<void> {
  const store = new StoreClient();
  const { SD_ARTIFACTS_DIR = '' } = process.env;
  const failures: string[] = [];
  const failed = ({ message }: Error): void => void failures.push(message);
  await saveRunData(store).catch(failed);
  await reportItems(store).catch(({ message }: Error) => printLines([`Warning: no cimd items were kept. ${message}`]));
  if (existsSync(SD_ARTIFACTS_DIR)) await saveArtifacts(store, SD_ARTIFACTS_DIR, '').catch(failed);
  if (failures.length > 0) throw new Error(failures.join('\n'));
}

async function saveRunData(store: StoreClient): Promise<void> {
  const own = path.join(dataFolder(), 'own');
  if (!existsSync(path.join(own, JOURNAL))) return;
  await withScratchFile(async (archive) => {
    (await import('../../bundles/archive')).pack(own, archive);
    await store.saveRunData(archive);
  });
  printLines(['Saved the pipelinectl data.']);
}

async function reportItems(store: StoreClient): Promise<void> {
  const { SD_ARTIFACTS_DIR = '.', CIMD_FILE } = process.env;
  const files = [path.join(SD_ARTIFACTS_DIR, ITEM_FILE), ITEM_FILE, ...(CIMD_FILE ? [CIMD_FILE] : [])];
  const items = new Map(files.flatMap((file) => [...readItems(file)]));
  if (items.size === 0) return;
  await store.reportItems(Object.fromEntries(items));
  printLines([`Reported the cimd items ${[...items.keys()].join(', ')}.`]);
}

async function forEachCache(entries: string[], work: (cached: CachedPath) => Promise<void>): Promise<void> {
  for (const entry of entries) {
    const [, scope, written = ''] = /^(pipeline|event|job)=(.*)$/s.exec(entry) ?? [];
    try {
      if (scope) await work({ scope: scope as CacheScope, path: expand(written) });
    } catch (error) {
      printLines([`Warning: the ${scope} cache of ${written} failed. ${(error as Error).message}`]);
    }
  }
}

// An unset variable is an error: `$BUILD/` must not turn into the root folder.
function expand(written: string): string {
  const expanded = written.replace(/^~(?=\/|$)|\$\{(\w+)\}|\$(\w+)/g, (_, braced?: string, bare?: string) => {
    const name = braced ?? bare ?? 'HOME';
    if (!process.env[name]) throw new Error(`The variable ${name} is not set.`);
    return process.env[name];
  });
  return path.resolve(expanded);
}
