// Runs conformance sets: each file of src/sets is one. See docs/conformance.md.
import { build } from 'esbuild';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';

const root = path.resolve(import.meta.dirname, '../..');
const setsFolder = path.join(import.meta.dirname, 'src/sets');
const sets = readdirSync(setsFolder).map((file) => path.parse(file).name);
const usage = `Usage: npm run conformance -- ${[...sets, 'all'].join('|')} [PATH...] [--report FILE]`;

function stop(message) {
  console.error(message);
  process.exit(2);
}

function parseArguments() {
  try {
    return parseArgs({ allowPositionals: true, options: { report: { type: 'string' }, help: { type: 'boolean' } } });
  } catch (error) {
    return stop(`${error.message}\n${usage}`);
  }
}

async function load(set) {
  const outfile = path.join(root, '.cache/conformance', `${set}.cjs`);
  await build({
    absWorkingDir: root,
    entryPoints: [path.join(setsFolder, `${set}.ts`)],
    outfile,
    bundle: true,
    platform: 'node',
    packages: 'external',
    logLevel: 'warning',
  });
  return createRequire(import.meta.url)(outfile).run;
}

const { values: flags, positionals } = parseArguments();
const [chosen, ...given] = positionals;
if (flags.help) {
  console.log(usage);
  process.exit(0);
}
if (chosen === 'all' ? given.length > 0 : !sets.includes(chosen)) stop(usage);

// npm moves to the package's folder, but a path means what it meant where it was typed.
const typed = (file) => path.resolve(process.env.INIT_CWD ?? '.', file);
const recordings = typed(process.env.PAWL_CONFORMANCE_DIR ?? path.join(root, '../shared/conformance'));
const pathsOf = (set) => (given.length > 0 ? given.map(typed) : [path.join(recordings, set)]);
const selected = chosen === 'all' ? sets : [chosen];
const absent = selected.flatMap(pathsOf).find((file) => !existsSync(file));
if (absent) stop(`${absent} does not exist. Name the cases, or set PAWL_CONFORMANCE_DIR to the folder of recordings.`);

const scratch = (process.env.PAWL_TEST_ROOT = mkdtempSync(path.join(tmpdir(), 'pawl-conformance-')));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));
process.chdir(root);

const total = { passed: 0, failed: 0 };
for (const set of selected) {
  const { passed, failed } = await load(set)
    .then((run) => run({ paths: pathsOf(set), recordings }))
    .catch((error) => {
      console.log(`FAIL ${set}: ${error.stack}`);
      return { passed: 0, failed: 1 };
    });
  if (passed + failed === 0) console.log(`FAIL ${set}: found no cases`);
  if (chosen === 'all') console.log(`${set}: ${passed} passed, ${failed} failed`);
  total.passed += passed;
  total.failed += passed + failed === 0 ? 1 : failed;
}
if (flags.report) writeFileSync(typed(flags.report), JSON.stringify({ conformance: total }));
console.log(`${total.passed} passed, ${total.failed} failed`);
process.exitCode = total.failed > 0 ? 1 : 0;
