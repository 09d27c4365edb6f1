import { existsSync } from 'node:fs';
import { chmod, mkdir, mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import path from 'node:path';

/** `folder` must not exist, or be empty. It gets nothing unless `fill` succeeds, and only its owner can read it. */
export async function fillNewFolder<T>(folder: string, fill: (partial: string) => Promise<T>): Promise<T> {
  const target = path.resolve(folder);
  const exists = existsSync(target);
  if (exists && (await readdir(target)).length > 0) throw new Error(`${folder} is not empty; name a new folder.`);
  await mkdir(path.dirname(target), { recursive: true });
  // A folder that exists may be a mounted volume, which cannot be replaced, so it is filled from within.
  const partial = await mkdtemp(exists ? path.join(target, '.partial-') : `${target}.partial-`);
  try {
    const result = await fill(partial);
    await (exists ? moveEntries(partial, target) : rename(partial, target));
    return result;
  } finally {
    await rm(partial, { recursive: true, force: true });
  }
}

async function moveEntries(from: string, to: string): Promise<void> {
  // A volume may belong to another user, who has then decided who reads it.
  await chmod(to, 0o700).catch(() => undefined);
  for (const name of await readdir(from)) await rename(path.join(from, name), path.join(to, name));
}
