import { SERVICE_NAMES } from '@pawl/contracts';
import { existsSync } from 'node:fs';
import { copyFile, mkdir, readdir, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { fillNewFolder } from './fill-new-folder';
import { digestFiles, type Manifest, MANIFEST_FILE } from './manifest';
import { copyAtOneInstant } from './snapshots';

// The databases are copied as snapshots; the rest of these a server makes again.
const NOT_COPIED = /^(lock.*|work|cache|executor|.*\.db(-wal|-shm)?)$/;

export function backUp(dataDirectory: string, folder: string): Promise<{ time: string; hasSecret: boolean }> {
  const databases = SERVICE_NAMES.map((service) => `${service}.db`);
  const missing = databases.find((name) => !existsSync(path.join(dataDirectory, name)));
  if (missing) throw new Error(`${dataDirectory} is not the data folder of an embedded Pawl: it has no ${missing}.`);
  if (!path.relative(dataDirectory, folder).startsWith('..'))
    throw new Error('A backup cannot be inside the data folder.');

  return fillNewFolder(folder, async (partial) => {
    const instant = await copyAtOneInstant(
      databases.map((name) => ({ source: path.join(dataDirectory, name), target: path.join(partial, name) })),
    );
    // Blobs are written before the events that name them, so copying them afterwards misses none.
    for (const name of await readdir(dataDirectory)) {
      if (!NOT_COPIED.test(name)) await copyInUse(path.join(dataDirectory, name), path.join(partial, name));
    }
    const manifest: Manifest = { format: 1, time: instant.toISOString(), files: await digestFiles(partial) };
    await writeFile(path.join(partial, MANIFEST_FILE), JSON.stringify(manifest, undefined, 2), { flush: true });
    return { time: manifest.time, hasSecret: 'secret' in manifest.files };
  });
}

/** Follows links, since the blobs may be on another disk, and passes over what the server deletes meanwhile. */
async function copyInUse(source: string, target: string): Promise<void> {
  const status = await stat(source);
  if (status.isFile()) await copyFile(source, target);
  if (!status.isDirectory()) return;
  await mkdir(target);
  for (const name of await readdir(source)) {
    if (name === '.partial') continue;
    await copyInUse(path.join(source, name), path.join(target, name)).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') throw error;
    });
  }
}
