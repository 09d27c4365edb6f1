import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import path from 'node:path';

/** `folder` appears whole or not at all, readable by its owner alone. It must not exist, or be empty. */
export async function fillNewFolder<T>(folder: string, fill: (partial: string) => Promise<T>): Promise<T> {
  const target = path.resolve(folder);
  if (existsSync(target) && (await readdir(target)).length > 0)
    throw new Error(`${folder} is not empty; name a new folder.`);
  await mkdir(path.dirname(target), { recursive: true });
  const partial = await mkdtemp(`${target}.partial-`);
  try {
    const result = await fill(partial);
    await rename(partial, target);
    return result;
  } finally {
    await rm(partial, { recursive: true, force: true });
  }
}
