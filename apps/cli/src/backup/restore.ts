import { cp, readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { fillNewFolder } from './fill-new-folder';
import { digestFiles, type Manifest, MANIFEST_FILE, manifestSchema } from './manifest';

export async function restore(folder: string, dataDirectory: string): Promise<{ time: string }> {
  const manifest = await readManifest(folder);
  await fillNewFolder(dataDirectory, async (partial) => {
    await cp(folder, partial, { recursive: true });
    await rm(path.join(partial, MANIFEST_FILE));
    const copied = await digestFiles(partial);
    const damaged = Object.keys(manifest.files).find((name) => copied[name] !== manifest.files[name]);
    if (damaged)
      throw new Error(
        `The backup is damaged: ${damaged} is ${damaged in copied ? 'changed' : 'missing'}. Nothing was restored.`,
      );
  });
  return manifest;
}

async function readManifest(folder: string): Promise<Manifest> {
  try {
    return manifestSchema.parse(JSON.parse(await readFile(path.join(folder, MANIFEST_FILE), 'utf8')));
  } catch {
    throw new Error(
      `${folder} is not a backup that this Pawl can read: its ${MANIFEST_FILE} is missing, damaged or newer.`,
    );
  }
}
