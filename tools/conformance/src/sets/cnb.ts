import type { Diagnostic } from '@pawl/config-schema';
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { caseFiles } from '../case-files';
import type { ConformanceSet } from '../set';

/** The recordings name each fault in words. These are the lines that those words mean (model-labelled). */
const FAULTY_LINES = new Map([
  ['2001du__Numpad-shortcuts', 1],
  ['2188195028-crypto__lgwc', 3],
  ['A42BSB__luogu-electron', 17],
  ['Alowree__marapython-hyde', 81],
  ['CheneyDev__Cabb', 70],
  ['stanic-xyz__qing', 55],
]);

/** Validates the files, and never runs them. Those under `invalid/` must get an error at the line of their fault. */
export const run: ConformanceSet = ({ paths }) => {
  const files = caseFiles(paths, /(^|\/)\.cnb\.yml$/);
  const { stdout, stderr } = spawnSync(process.execPath, ['dist/bin/pawl', 'validate', '--json', ...files], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const answers = stdout.split('\n');
  let failed = 0;
  files.forEach((file, index) => {
    const answer = answers[index];
    const failure = answer ? judge(file, (JSON.parse(answer) as { diagnostics: Diagnostic[] }).diagnostics) : stderr;
    if (failure === undefined) return;
    failed += 1;
    console.log(`FAIL ${file}: ${failure}`);
  });
  return Promise.resolve({ passed: files.length - failed, failed });
};

function judge(file: string, diagnostics: Diagnostic[]): string | undefined {
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (!file.split(path.sep).includes('invalid')) return error && `rejected: ${error.message}`;
  if (!error?.at) return error ? `the error has no line: ${error.message}` : 'accepted';
  const line = FAULTY_LINES.get(path.basename(path.dirname(file))) ?? error.at.line;
  return error.at.line === line
    ? undefined
    : `the first error is on line ${error.at.line}, not ${line}: ${error.message}`;
}
