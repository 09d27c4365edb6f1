import {
  compileJobTemplate,
  compilePipeline,
  compilePipelineTemplate,
  identifyFile,
  pipelineValidatorAnswer,
  type TemplateCatalog,
  templateValidatorAnswer,
} from '@pawl/config-compiler';
import {
  type Diagnostic,
  FILE_KINDS,
  type FileKind,
  formatDiagnostic,
  hasErrors,
  type SourceFile,
  toSarif,
} from '@pawl/config-schema';
import { Command, Option } from 'commander';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { jsonOption } from '../support/arguments';
import { readSource } from '../support/read-source';
import { folderCatalog } from './folder-catalog';
import { localIncludes } from './local-includes';

interface ValidateOptions {
  kind?: FileKind;
  templates?: string;
  json?: boolean;
  sarif?: boolean;
  strict?: boolean;
}

export function validateCommand(): Command {
  return new Command('validate')
    .description('Check pipelines and templates, with no server')
    .argument('<file...>')
    .addOption(
      new Option('--kind <kind>', 'what the files are; otherwise told by name and content').choices(FILE_KINDS),
    )
    .option('--templates <dir>', 'a folder of templates')
    .option('--strict', 'fail on warnings too')
    .addOption(jsonOption())
    .addOption(new Option('--sarif', 'print SARIF 2.1.0').conflicts('json'))
    .action(validate);
}

async function validate(files: string[], { kind, templates, json, sarif, strict }: ValidateOptions): Promise<void> {
  const sources: SourceFile[] = [];
  for (const file of files) sources.push(await readSource(file));
  const catalog = await folderCatalog(templates);
  const named = new Set(files.map((file) => path.resolve(file)));
  const all = (await catalog.problems()).filter(({ file }) => !named.has(path.resolve(file)));
  // With --json, standard output has one line for each file that was named.
  if (!sarif) for (const problem of all) (json ? console.error : console.log)(formatDiagnostic(problem));

  for (const source of sources) {
    const { answer, diagnostics } = await check(source, kind ?? kindOf(source), catalog);
    all.push(...diagnostics);
    if (json) console.log(JSON.stringify(answer));
    else if (!sarif) console.log([...diagnostics.map(formatDiagnostic), verdict(source.name, diagnostics)].join('\n'));
  }
  if (sarif) console.log(JSON.stringify(toSarif(all, uriOf), undefined, 2));
  if (strict ? all.length > 0 : hasErrors(all)) process.exitCode = 1;
}

/** A template that was saved as a pipeline's file by mistake must not pass. */
function kindOf(source: SourceFile): FileKind | undefined {
  const { kind } = identifyFile(source);
  return kind.endsWith('template') && /template/i.test(path.basename(source.name)) ? kind : undefined;
}

async function check(
  source: SourceFile,
  kind: FileKind | undefined,
  catalog: TemplateCatalog,
): Promise<{ answer: unknown; diagnostics: Diagnostic[] }> {
  if (kind === 'job-template' || kind === 'pipeline-template') {
    const compilation = await (kind === 'job-template' ? compileJobTemplate : compilePipelineTemplate)(source, catalog);
    return { answer: templateValidatorAnswer(compilation), diagnostics: compilation.diagnostics };
  }
  const compilation = await compilePipeline(source, catalog, {
    dialect: kind === 'pipeline' ? 'screwdriver' : kind,
    readFile: localIncludes(source.name, true),
  });
  return { answer: pipelineValidatorAnswer(compilation), diagnostics: compilation.diagnostics };
}

function verdict(file: string, diagnostics: Diagnostic[]): string {
  const counts = (['error', 'warning'] as const).flatMap((severity) => {
    const count = diagnostics.filter((each) => each.severity === severity).length;
    return count === 0 ? [] : `${count} ${severity}${count === 1 ? '' : 's'}`;
  });
  return `${file} is ${hasErrors(diagnostics) ? 'not valid' : 'valid'}${counts.length > 0 ? `: ${counts.join(', ')}` : ''}`;
}

function uriOf(file: string): string {
  const relative = path.relative('.', file);
  return relative.startsWith('..')
    ? pathToFileURL(file).href
    : relative.split(path.sep).map(encodeURIComponent).join('/');
}
