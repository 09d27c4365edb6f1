import { type Diagnostic, formatDiagnostic, printable } from '@pawl/config-schema';
import { type Difference, type ImpactReport, IMPACTS, type PipelineImpact } from '@pawl/contracts';

const indent = (text: string, margin = '  '): string =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => `${margin}${printable(line)}`)
    .join('\n');

export function describeDifferences(differences: Difference[]): string[] {
  const side = (sign: string, value: unknown): string[] =>
    value === undefined ? [] : [indent(typeof value === 'string' ? value : JSON.stringify(value), `    ${sign} `)];
  return differences.flatMap(({ path, before, after }) => {
    const place = indent(path.join('.'));
    if (path.at(-2) === 'secrets' && (before ?? after) === true) return [`${place}: ${after ? 'added' : 'removed'}`];
    return [place, ...side('-', before), ...side('+', after)];
  });
}

function describePipeline({ id, name, impact, differences, diagnostics }: PipelineImpact): string[] {
  return [
    `${printable(name)} (pipeline ${id}): ${impact}`,
    ...describeDifferences(differences),
    ...(diagnostics as Diagnostic[]).map((each) => indent(formatDiagnostic(each))),
  ];
}

export function describeImpact(name: string, { tag, from, to, counts, pipelines, withheld }: ImpactReport): string {
  const totals = IMPACTS.filter((impact) => counts[impact] > 0).map((impact) => `${counts[impact]} ${impact}`);
  return [
    `${name}@${tag}: ${from ?? '(new)'} -> ${to}`,
    ...pipelines.flatMap(describePipeline),
    ...(withheld > 0 ? [`${withheld} more that you may not read`] : []),
    totals.join(', ') || 'No pipeline would pick this up.',
  ].join('\n');
}
