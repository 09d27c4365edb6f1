import { type LineCoverage, matchesGlob, parseCoverage, summarizeCoverage } from '@pawl/cnb-rules';
import type { Task } from './task';

const USUAL_REPORTS = '**/{coverage.json,coverage-final.json,coverage-summary.json,jacoco*.xml,lcov.info,*.lcov}';

export const coverage: Task<'testing:coverage'> = async (options, call) => {
  const { pattern = USUAL_REPORTS, allowExts, breakIfNoCoverage } = options;
  const { workspace, changedLines } = call.build;
  const reported: LineCoverage[][] = [];
  for (const file of (await workspace.listFiles(call.signal)).filter((each) => matchesGlob(pattern, each))) {
    const report = parseCoverage(await workspace.readFile(file, call.signal));
    await call.log([report ? `Read ${file}.` : `Warning: ${file} is not an lcov, JaCoCo, Go or Istanbul report.`]);
    reported.push(report ?? []);
  }
  const counts = ({ file }: LineCoverage): boolean =>
    allowExts?.some((extension) => file.endsWith(`.${extension.replace(/^\./, '')}`)) ?? true;
  const { lines, diffLines } = summarizeCoverage(reported.flat().filter(counts), changedLines);
  if (lines === undefined) {
    const message = `No report with any lines matches ${pattern}.`;
    if (breakIfNoCoverage) throw new Error(message);
    await call.log([`Warning: ${message}`]);
    return {};
  }
  await call.log([
    `Lines covered: ${lines}%`,
    ...(diffLines === undefined ? [] : [`Changed lines covered: ${diffLines}%`]),
  ]);
  if (lines < (options.lines ?? 0))
    throw new Error(`${lines}% of the lines are covered, and ${options.lines}% must be.`);
  if (diffLines !== undefined && diffLines < (options.diffLines ?? 0))
    throw new Error(`${diffLines}% of the changed lines are covered, and ${options.diffLines}% must be.`);
  return { lines, diff_pct: diffLines };
};
