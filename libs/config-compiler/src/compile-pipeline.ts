import type { SourceFile } from '@pawl/config-schema';
import { compileCnb } from './cnb/compile-cnb';
import type { Compilation, CompileOptions } from './compilation';
import { dialectByName, looksLikeCnb } from './identify-file';
import { compileScrewdriver } from './screwdriver/compile-screwdriver';
import { parsePipelineFile } from './screwdriver/read-file';
import type { TemplateCatalog } from './template-catalog';

/** The same files and the same answers from the catalog always give the same plan. */
export function compilePipeline(
  source: SourceFile,
  catalog: TemplateCatalog,
  options: CompileOptions = {},
): Promise<Compilation> {
  const dialect = options.dialect ?? dialectByName(source.name);
  if (dialect === 'cnb') return compileCnb(source, options);
  const file = parsePipelineFile(source);
  return dialect === undefined && looksLikeCnb(file)
    ? compileCnb(source, options)
    : compileScrewdriver(file, catalog, options);
}

/** The files that a compilation read: the pipeline's own, and then its includes under the names that it gave them. */
export interface RecordedSource {
  files: { name: string; base64: string }[];
}

/** Compiles again from such a record alone. */
export function compileRecorded(
  { files }: RecordedSource,
  catalog: TemplateCatalog,
  { explain }: Pick<CompileOptions, 'explain'> = {},
): Promise<Compilation> {
  const [main = { name: '', content: '' }, ...included] = files.map(({ name, base64 }) => ({
    name,
    content: Buffer.from(base64, 'base64'),
  }));
  return compilePipeline(main, catalog, {
    explain,
    readFile: (reference) =>
      Promise.resolve(included.find(({ name }) => name === reference) ?? { unreadable: 'it was not recorded' }),
  });
}
