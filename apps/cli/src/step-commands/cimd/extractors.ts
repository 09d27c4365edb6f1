import { fieldOf } from '@pawl/meta';
import { readJsonFile } from '../json-file';
import { badge } from './badge';
import { type Item, refusal } from './item-file';
import { type Attributes, readXml, requireFile } from './report-file';

type Extracted = [string, Item][];

// Keys, labels and descriptions are part of cimd's format: pages and scripts that read the file match on them.

export async function extractCoverage(file: string): Promise<Extracted> {
  let rate: string | undefined;
  await readXml(file, { open: (path, attributes) => void (path.length === 1 && (rate = attributes['line-rate'])) });
  if (!rate?.trim() || !(Number(rate) >= 0 && Number(rate) <= 1))
    throw refusal(`The root element of ${file} has no line-rate between 0 and 1.`);
  const percent = Number((Number(rate) * 100).toFixed(2));
  const value = Number.isInteger(percent) ? percent.toFixed(1) : String(percent);
  const colour = percent < 50 ? 'red' : percent < 75 ? 'orange' : percent < 90 ? 'green' : 'brightgreen';
  const image = badge('Coverage', `${value}%`, colour);
  const description = 'Overall coverage percentage (line-rate)';
  return [['coverage-xml-line-rate', { value, label: 'Coverage', description, image }]];
}

const OUTCOME_COLOURS = { errors: 'orange', failures: 'red', skipped: 'yellow', succeeded: 'green' };
type Outcome = keyof typeof OUTCOME_COLOURS;

export async function extractJunit(files: string[]): Promise<Extracted> {
  const counts: Record<Outcome, number> = { errors: 0, failures: 0, skipped: 0, succeeded: 0 };
  for (const file of files) await countTests(file, counts);
  return Object.entries(OUTCOME_COLOURS).map(([outcome, colour]) => {
    const value = String(counts[outcome as Outcome]);
    const title = outcome.charAt(0).toUpperCase() + outcome.slice(1);
    const description = `Sum of all test cases (over all parsed files) which are ${outcome}`;
    const image = badge(`Tests ${title}`, value, colour);
    return [`junit-xml-${outcome}`, { value, label: `Test ${title}`, description, image }];
  });
}

/** Counts test cases. Only a suite that lists none is taken at its own word. */
function countTests(file: string, counts: Record<Outcome, number>): Promise<void> {
  let marks = new Set<string>();
  let bareSuite: Attributes | undefined;
  const claimed = (name: string): number => Math.max(0, Math.trunc(Number(bareSuite?.[name])) || 0);
  return readXml(file, {
    open(path, attributes) {
      const name = path.at(-1) ?? '';
      if (path.length === 1 && name !== 'testsuites' && name !== 'testsuite')
        throw refusal(`${file} is not a JUnit report: its root element is <${name}>.`);
      if (name === 'testsuite') bareSuite = attributes;
      else if (name === 'testcase') [marks, bareSuite] = [new Set(), undefined];
      else if (path.at(-2) === 'testcase') marks.add(name);
    },
    close(path) {
      if (path.at(-1) === 'testcase') {
        const failed = marks.has('error') ? 'errors' : marks.has('failure') && 'failures';
        counts[failed || (marks.has('skipped') ? 'skipped' : 'succeeded')] += 1;
      } else if (path.at(-1) === 'testsuite' && bareSuite) {
        for (const outcome of ['errors', 'failures', 'skipped'] as const) counts[outcome] += claimed(outcome);
        counts.succeeded += Math.max(
          0,
          claimed('tests') - claimed('errors') - claimed('failures') - claimed('skipped'),
        );
        bareSuite = undefined;
      }
    },
  });
}

const SEVERITY_COLOURS = new Map(
  Object.entries({ CRITICAL: 'red', HIGH: 'orange', MEDIUM: 'yellow', LOW: 'green', UNKNOWN: 'lightgray' }),
);

export function extractTrivy(file: string, { severity, all }: { severity?: string; all: boolean }): Extracted {
  const counts = new Map<string, number>();
  for (const found of severitiesIn(file)) counts.set(found, (counts.get(found) ?? 0) + 1);
  const some = severity === undefined ? counts.keys() : [severity.toUpperCase()];
  return [...new Set(all ? [...SEVERITY_COLOURS.keys(), ...counts.keys()] : some)].map((label) => {
    const value = String(counts.get(label) ?? 0);
    const description = `Count of found vulnerabilities with severity '${label}'`;
    const image = badge(label, value, SEVERITY_COLOURS.get(label) ?? 'blue', 'trivy');
    return [`trivy-scan-${label.toLowerCase()}`, { value, label, description, image }];
  });
}

function severitiesIn(file: string): string[] {
  const report = readJsonFile(requireFile(file));
  const wrong = (problem: string): Error => new Error(`${file} is not a Trivy report: ${problem}`);
  const listOf = (owner: unknown, name: string): unknown[] => {
    const list = fieldOf(owner, name) ?? [];
    if (!Array.isArray(list)) throw wrong(`"${name}" is not a list.`);
    return list;
  };
  if (fieldOf(report, 'SchemaVersion') === undefined) throw wrong('it has no "SchemaVersion".');
  return listOf(report, 'Results')
    .flatMap((result) => listOf(result, 'Vulnerabilities'))
    .map((vulnerability) => {
      const severity = fieldOf(vulnerability, 'Severity');
      if (typeof severity !== 'string' || severity === '') throw wrong('a vulnerability has no "Severity".');
      return severity.trim().toUpperCase();
    });
}
