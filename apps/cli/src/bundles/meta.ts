import { getKey, setKey } from '@pawl/meta';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';

export function main(_name: string, [action, key, value]: string[]): void {
  const file = path.join(process.env['SD_META_DIR'] ?? '/sd/meta', 'meta.json');
  const meta: unknown = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
  if (action === 'get' && key !== undefined) {
    const found = getKey(meta, key) ?? null;
    process.stdout.write(typeof found === 'string' ? found : JSON.stringify(found));
  } else if (action === 'set' && key !== undefined && value !== undefined) {
    writeFileSync(`${file}.${process.pid}`, JSON.stringify(setKey(meta, key, value)));
    renameSync(`${file}.${process.pid}`, file);
  } else {
    console.error('Usage: meta get KEY | meta set KEY VALUE');
    process.exitCode = 1;
  }
}
