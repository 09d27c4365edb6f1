import { chmod, readdir, rm } from 'node:fs/promises';
import path from 'node:path';

/** Removes a folder even where a build took its own permissions away, as Go's module cache does. It follows no link. */
export async function removeFolder(directory: string): Promise<void> {
  const remove = (): Promise<void> => rm(directory, { recursive: true, force: true, maxRetries: 3 });
  try {
    await remove();
  } catch {
    await unlock(directory);
    await remove();
  }
}

async function unlock(directory: string): Promise<void> {
  await chmod(directory, 0o700).catch(() => undefined);
  for (const entry of await readdir(directory, { withFileTypes: true }).catch(() => [])) {
    if (entry.isDirectory()) await unlock(path.join(directory, entry.name));
  }
}
