import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { caseFiles } from '../case-files';
import { runChecker } from '../run-checker';
import type { ConformanceSet } from '../set';

interface Case {
  quirk?: string;
  commands: { stdout: string | null; exit: number }[];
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
  const folder = await mkdtemp(path.join(tmpdir(), 'pawl-meta-cases-'));
  try {
    const file = path.join(folder, 'cases.json');
    await writeFile(file, JSON.stringify(cases));
    return await runChecker(path.join(recordings, 'check-meta.mjs'), ['--meta', 'node dist/bin/meta', file]);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
};
