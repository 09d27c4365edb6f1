import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

// Git keeps a ref in a file of its own until it packs it. These give undefined where only Git can tell.

export async function readLooseRef(gitDir: string, ref: string): Promise<string | undefined> {
  const text = await readFile(path.join(gitDir, ref), 'utf8').catch(() => '');
  return /^([0-9a-f]{40,64})\n$/.exec(text)?.[1];
}

/** For a repository on this machine, bare or not. */
export async function readLocalRef(url: string, ref: string): Promise<string | undefined> {
  if (!/^file:\/\/\/[^%?#]*$/.test(url)) return undefined;
  const folder = fileURLToPath(url);
  const inner = path.join(folder, '.git');
  return readLooseRef(existsSync(inner) ? inner : folder, ref);
}
