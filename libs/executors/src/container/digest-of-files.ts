import { createHash, type Hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { copyOutOfBuild } from './copy-context';
import { withTemporaryFolder } from './with-temporary-folder';

/** Covers the names and contents of files and folders of a build. `root` is as for `copyOutOfBuild`. */
export function digestOfFiles(root: string, folder: string, files: readonly string[]): Promise<string> {
  return withTemporaryFolder(async (copies) => {
    const hash = createHash('sha256');
    for (const [index, file] of files.entries()) {
      const copy = path.join(copies, String(index));
      await copyOutOfBuild(root, path.join(folder, file), copy);
      await add(hash, copy, file);
    }
    return hash.digest('hex');
  });
}

async function add(hash: Hash, file: string, name: string): Promise<void> {
  const status = await stat(file);
  if (status.isDirectory()) {
    for (const entry of (await readdir(file)).sort()) await add(hash, path.join(file, entry), `${name}/${entry}`);
    return;
  }
  hash.update(JSON.stringify([name, status.size]));
  for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer);
}
