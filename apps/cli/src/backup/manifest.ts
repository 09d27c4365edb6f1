import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import * as z from 'zod';

export const MANIFEST_FILE = 'backup.json';

export const manifestSchema = z.object({
  format: z.literal(1),
  time: z.string(),
  /** Each file's path, with `/`, and its SHA-256. */
  files: z.record(z.string(), z.string()),
});
export type Manifest = z.output<typeof manifestSchema>;

export async function digestFiles(folder: string): Promise<Manifest['files']> {
  const files: [string, string][] = [];
  for (const entry of await readdir(folder, { recursive: true, withFileTypes: true })) {
    const file = path.join(entry.parentPath, entry.name);
    const name = path.relative(folder, file).split(path.sep).join('/');
    if (!entry.isFile() || name === MANIFEST_FILE) continue;
    const digest = createHash('sha256');
    await pipeline(createReadStream(file), digest);
    files.push([name, digest.digest('hex')]);
  }
  return Object.fromEntries(files);
}
