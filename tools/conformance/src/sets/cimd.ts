import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { ConformanceSet } from '../set';

type Check = (cimd: (...args: string[]) => string, file: string) => void;

const read = (file: string): string => readFileSync(file, 'utf8');

function checksOf(folder: string): [string, Check][] {
  const report = (name: string): string => path.join(folder, 'reports', name);
  const reproducesFile: Check = (cimd, file) => {
    cimd('extract', 'junit-xml', report('junit.xml'));
    cimd('extract', 'coverage-xml', report('coverage.xml'));
    cimd('extract', 'trivy-scan', report('trivy-many.json'));
    deepStrictEqual(read(file), read(report('expected.json')));
  };
  const countsOneSeverity: Check = (cimd) =>
    deepStrictEqual(cimd('extract', 'trivy-scan', report('trivy-few.json')), 'ADD: trivy-scan-high (3)\n');
  const keepsDocument =
    (source: string): Check =>
    (cimd, file) => {
      copyFileSync(source, file);
      cimd('add', 'passing', 'by');
      cimd('delete', 'passing');
      deepStrictEqual(JSON.parse(read(file)), JSON.parse(read(source)));
    };
  const valid = readdirSync(path.join(folder, 'valid')).map((name) => path.join('valid', name));
  return [
    ['reports/expected.json', reproducesFile],
    ['reports/trivy-few.json', countsOneSeverity],
    ...valid.map((name): [string, Check] => [name, keepsDocument(path.join(folder, name))]),
  ];
}

/** The documents under `invalid/` are left out: they break the schema, which cimd itself does not apply. */
export const run: ConformanceSet = ({ paths }) => {
  const tally = { passed: 0, failed: 0 };
  for (const [name, check] of paths.flatMap(checksOf)) {
    const folder = mkdtempSync(path.join(tmpdir(), 'pawl-cimd-'));
    const file = path.join(folder, 'items.json');
    const cimd = (...args: string[]): string =>
      execFileSync(process.execPath, ['dist/bin/cimd', '--file', file, ...args], { encoding: 'utf8', env: {} });
    try {
      check(cimd, file);
      tally.passed += 1;
    } catch (error) {
      console.log(`FAIL ${name}: ${(error as Error).message}`);
      tally.failed += 1;
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
  return Promise.resolve(tally);
};
