// Builds apps/web into dist/web, unless its sources are as they were the last time. PAWL_SKIP_WEB=1 leaves it out.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';

const root = path.resolve(import.meta.dirname, '../..');
const output = path.join(root, 'dist/web');
const stamp = path.join(output, 'sources.sha256');

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.join(entry.parentPath, entry.name))
    .sort();

function digestOfSources() {
  const folders = ['apps/web', 'libs/api-client', 'libs/contracts', 'libs/meta'];
  const files = folders.flatMap((folder) => filesIn(path.join(root, folder)));
  const digest = createHash('sha256');
  for (const file of [...files, path.join(root, 'package-lock.json')])
    digest.update(path.relative(root, file)).update(readFileSync(file));
  return digest.digest('hex');
}

if (process.env.PAWL_SKIP_WEB !== '1') {
  const digest = digestOfSources();
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== digest) {
    // Under Jest's "test", Vite would ship React's development build.
    process.env.NODE_ENV = 'production';
    const { build } = await import('vite');
    await build({ configFile: path.join(root, 'apps/web/vite.config.mjs'), configLoader: 'native' });
    for (const file of filesIn(path.join(output, 'assets')).filter((name) => !name.endsWith('.woff2')))
      writeFileSync(`${file}.gz`, gzipSync(readFileSync(file)));
    writeFileSync(stamp, digest);
  }
}
