import { didYouMean, enumerate, printable } from '@pawl/config-schema';
import type { ExplainedValue, JobExplanation, ValueOrigin } from '@pawl/contracts';
import { Command } from 'commander';
import { jsonOption } from '../support/arguments';
import { print, table } from '../support/output';
import { UsageError } from '../support/run-program';
import { compileLocally } from './compile-locally';

const WIDEST_VALUE = 60;

export function explainCommand(): Command {
  return new Command('explain')
    .description('Show the effective jobs, with the origin of each value and what it overrode')
    .argument('<file>')
    .argument('[job]', 'show only this job')
    .option('--templates <dir>', 'a folder of templates')
    .addOption(jsonOption())
    .action(async (file: string, job: string | undefined, options: { templates?: string; json?: boolean }) => {
      const { explanation = [] } = await compileLocally(file, { templates: options.templates, explain: true });
      const jobs = explanation.filter(({ name }) => job === undefined || name === job);
      if (job !== undefined && jobs.length === 0) {
        const names = explanation.map(({ name }) => name);
        throw new UsageError(`${file} has no job "${job}"; ${didYouMean(job, names) ?? `it has ${enumerate(names)}.`}`);
      }
      print(options, { jobs }, jobs.map(describeJob).join('\n\n'));
    });
}

function describeJob({ name, values }: JobExplanation): string {
  const rows = values.flatMap((value, index) => rowsOf(value, value.field === values[index - 1]?.field));
  return `${printable(name)}\n${table(rows.map((row) => ['', ...row]))}`;
}

function rowsOf({ field, name, value, origin, overrode, note }: ExplainedValue, continues: boolean): string[][] {
  const shown = abridge(name === undefined ? textOf(value) : `${name}: ${textOf(value)}`);
  return [
    [continues ? '' : field, shown, `${describeOrigin(origin)}${note ? ` (${note})` : ''}`],
    ...overrode.map((lost) => ['', abridge(`  overrides ${textOf(lost.value)}`), describeOrigin(lost.origin)]),
  ];
}

const textOf = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

function abridge(text: string): string {
  const [first = '', ...rest] = text.trimEnd().split('\n');
  return rest.length > 0 || first.length > WIDEST_VALUE ? `${first.slice(0, WIDEST_VALUE - 2)} …` : first;
}

function describeOrigin(origin: ValueOrigin): string {
  if (origin.kind === 'file') return `${origin.file}:${origin.line}`;
  if (origin.kind === 'default') return 'default';
  return origin.via ? `${origin.template} via ${origin.via}` : origin.template;
}
