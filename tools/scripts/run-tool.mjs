// Runs the `main` of a TypeScript file of tools/: node tools/scripts/run-tool.mjs FILE [ARGUMENT...]
import { build } from 'esbuild';
import { createRequire } from 'node:module';
import path from 'node:path';
import { alias } from './aliases.mjs';

const [file, ...args] = process.argv.slice(2);
process.chdir(path.resolve(import.meta.dirname, '../..'));
const outfile = path.resolve('.cache', `${file}.cjs`);
await build({
  entryPoints: [file],
  outfile,
  bundle: true,
  platform: 'node',
  packages: 'external',
  alias,
  logLevel: 'warning',
});
try {
  await createRequire(import.meta.url)(outfile).main(args);
} catch (error) {
  console.error(process.env.PAWL_DEBUG ? error : error.message);
  process.exitCode = 1;
}
