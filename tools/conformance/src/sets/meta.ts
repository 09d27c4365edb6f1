import { runCommand, temporaryFolder } from '@pawl/testing';
import { deepStrictEqual } from 'node:assert';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { caseFiles } from '../case-files';
import { runChecker } from '../run-checker';
import type { ConformanceSet } from '../set';

interface Case {
  name: string;
  quirk?: string;
  parallel?: boolean;
  files: Record<string, string>;
  env?: Record<string, string>;
  commands: { argv: string[]; stdout: string | null; exit: number }[];
  after: Record<string, string | null>;
}

/**
 * The quirks that Pawl departs from, by the recording's note, as docs/compatibility.md lists them. Such a case is not
 * skipped: its last command must print this, and leave this in meta.json.
 */
const DEPARTURES = new Map<string, { stdout: string; store?: string }>([
  ['an internal crash; a string in the same place is replaced', { stdout: '', store: '{"a":["x"]}' }],
  ['loses data', { stdout: '[{"x":1,"y":9},{"x":3}]', store: '{"a":[{"x":1,"y":9},{"x":3}]}' }],
  ['copies unrelated data', { stdout: '{"b":{"c":2}}', store: '{"a":{"b":{"c":2}},"b":{"old":1}}' }],
  ['loses digits', { stdout: '9007199254740993', store: '{"big":9007199254740993,"other":1}' }],
  ['the key is taken for parameters', { stdout: 'x' }],
]);

export const run: ConformanceSet = async ({ paths, recordings }) => {
  const texts = await Promise.all(caseFiles(paths, /\.json$/).map((file) => readFile(file, 'utf8')));
  const cases = texts.flatMap((text) => JSON.parse(text) as Case[]);
  let departures = 0;
  for (const { quirk = '', commands, after } of cases) {
    const departure = DEPARTURES.get(quirk);
    if (!departure) continue;
    Object.assign(commands.at(-1) ?? {}, { stdout: departure.stdout, exit: 0 });
    if (departure.store) after['meta.json'] = departure.store;
    departures += 1;
  }
  console.log(`${departures} of ${cases.length} cases expect Pawl's departure in place of the recorded quirk`);
  const serial = JSON.stringify(cases.filter(({ parallel }) => !parallel));
  const file = path.join(temporaryFolder({ serial }), 'serial');
  const tally = await runChecker(path.join(recordings, 'check-meta.mjs'), ['--meta', 'node dist/bin/meta', file]);
  for (const each of cases.filter(({ parallel }) => parallel)) {
    try {
      await checkParallel(each);
      tally.passed += 1;
    } catch (error) {
      console.log(`FAIL ${each.name}: ${(error as Error).message}`);
      tally.failed += 1;
    }
  }
  return tally;
};

/** The recordings' checker kills a command after ten seconds, which many at once can take on a busy machine. */
async function checkParallel({ files, env, commands, after }: Case): Promise<void> {
  const space = temporaryFolder(files);
  const options = { env: { ...env, SD_META_DIR: space } };
  const results = await Promise.all(commands.map(({ argv }) => runCommand('meta', argv, options)));
  deepStrictEqual(
    results.map(({ code, stdout }) => [code, stdout]),
    commands.map(({ exit, stdout }, index) => [exit, stdout ?? results[index]?.stdout]),
  );
  for (const [name, expected] of Object.entries(after)) {
    const found = await readFile(path.join(space, name), 'utf8').catch(() => 'null');
    deepStrictEqual(JSON.parse(found), JSON.parse(expected ?? 'null'));
  }
}
