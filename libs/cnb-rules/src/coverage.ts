import { isMap } from '@pawl/config-schema';

/** One source file. A summary knows only the two counts. */
export interface LineCoverage {
  file: string;
  total: number;
  covered: number;
  /** Whether each line that holds code was run. */
  lines?: Map<number, boolean>;
}

const MOST_LINES_IN_A_BLOCK = 100_000;

class Tally {
  private readonly files = new Map<string, Map<number, boolean>>();

  add(file: string, line: number, hit: boolean): void {
    const lines = this.files.get(file) ?? new Map<number, boolean>();
    this.files.set(file, lines.set(line, hit || (lines.get(line) ?? false)));
  }

  get result(): LineCoverage[] {
    return [...this.files].map(([file, lines]) => ({
      file,
      lines,
      total: lines.size,
      covered: [...lines.values()].filter(Boolean).length,
    }));
  }
}

/** Reads lcov, JaCoCo, Go and Istanbul's two JSON formats, told apart by their content. Undefined for anything else. */
export function parseCoverage(report: string): LineCoverage[] | undefined {
  const text = report.trimStart();
  if (text.startsWith('{')) return parseIstanbul(text);
  if (text.startsWith('<')) return text.includes('<report') ? parseJacoco(text) : undefined;
  if (text.startsWith('mode:')) return parseGo(text);
  return /^SF:/m.test(text) ? parseLcov(text) : undefined;
}

function parseLcov(text: string): LineCoverage[] {
  const tally = new Tally();
  let file = '';
  for (const [, name, line, hits] of text.matchAll(/^(?:SF:(.*)|DA:(\d+),(\d+))/gm)) {
    if (name === undefined) tally.add(file, Number(line), Number(hits) > 0);
    else file = name.trim();
  }
  return tally.result;
}

function parseGo(text: string): LineCoverage[] {
  const tally = new Tally();
  for (const [, file = '', from, to, hits] of text.matchAll(/^(.+):(\d+)\.\d+,(\d+)\.\d+ \d+ (\d+)/gm)) {
    const last = Math.min(Number(to), Number(from) + MOST_LINES_IN_A_BLOCK);
    for (let line = Number(from); line <= last; line += 1) tally.add(file, line, Number(hits) > 0);
  }
  return tally.result;
}

function parseJacoco(text: string): LineCoverage[] {
  const tally = new Tally();
  let [folder, file] = ['', ''];
  for (const [tag, element] of text.matchAll(/<(package|sourcefile|line)\s[^<>]*>/g)) {
    const attribute = (name: string): string => new RegExp(`\\s${name}=["']([^"']*)`).exec(tag)?.[1] ?? '';
    if (element === 'package') folder = attribute('name');
    else if (element === 'sourcefile') file = [folder, attribute('name')].filter(Boolean).join('/');
    else tally.add(file, Number(attribute('nr')), Number(attribute('ci')) > 0);
  }
  return tally.result;
}

function parseIstanbul(text: string): LineCoverage[] | undefined {
  let report: Record<string, unknown>;
  try {
    report = JSON.parse(text) as Record<string, unknown>;
  } catch {
    return undefined;
  }
  const tally = new Tally();
  const summaries: LineCoverage[] = [];
  for (const [file, entry] of Object.entries(report)) {
    if (!isMap(entry)) continue;
    const { statementMap, s: hits, lines } = entry;
    if (isMap(statementMap) && isMap(hits)) {
      for (const [id, place] of Object.entries(statementMap))
        tally.add(file, Number((place as { start?: { line?: number } } | null)?.start?.line), Number(hits[id]) > 0);
    } else if (isMap(lines) && (file !== 'total' || Object.keys(report).length === 1)) {
      summaries.push({ file, total: Number(lines['total']) || 0, covered: Number(lines['covered']) || 0 });
    }
  }
  const all = [...tally.result, ...summaries];
  return all.length > 0 ? all : undefined;
}

/** The lines that `git diff -U0` adds, by file. */
export function changedLinesOf(diff: string): Map<string, number[]> {
  const changed = new Map<string, number[]>();
  let lines: number[] = [];
  for (const [, file, start, count = '1'] of diff.matchAll(
    /^(?:\+\+\+ b\/([^\t\n]*)|@@ -\S+ \+(\d+)(?:,(\d+))? @@)/gm,
  )) {
    if (file !== undefined) changed.set(file, (lines = []));
    else for (let offset = 0; offset < Number(count); offset += 1) lines.push(Number(start) + offset);
  }
  return changed;
}

/** Percentages with two decimals; undefined where there is no line to count. */
export function summarizeCoverage(
  reported: readonly LineCoverage[],
  changed: ReadonlyMap<string, number[]> = new Map(),
): { lines?: number; diffLines?: number } {
  // Two reports may cover one file.
  const tally = new Tally();
  for (const { file, lines = [] } of reported) for (const [line, hit] of lines) tally.add(file, line, hit);
  const detailed = tally.result;
  const files = [
    ...detailed,
    ...reported.filter(({ file, lines }) => !lines && !detailed.some((each) => each.file === file)),
  ];
  const percent = (covered: number, total: number): number | undefined =>
    total === 0 ? undefined : Math.floor((covered * 10_000) / total) / 100;
  // Reports name files by absolute paths, by packages or by modules, so one name only has to end in the other.
  const hits = [...changed].flatMap(([path, numbers]) => {
    const { lines } =
      detailed.find(({ file }) => `/${file}`.endsWith(`/${path}`)) ??
      detailed.find(({ file }) => path.endsWith(`/${file}`)) ??
      {};
    return numbers.flatMap((number) => lines?.get(number) ?? []);
  });
  const sum = (count: 'covered' | 'total'): number => files.reduce((all, file) => all + file[count], 0);
  return { lines: percent(sum('covered'), sum('total')), diffLines: percent(hits.filter(Boolean).length, hits.length) };
}
