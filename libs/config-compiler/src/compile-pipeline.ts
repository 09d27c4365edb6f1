import type { SourceFile } from '@pawl/config-schema';
import type { Compilation, CompileOptions } from './compilation';
import { compileScrewdriver } from './screwdriver/compile-screwdriver';
import { parsePipelineFile } from './screwdriver/read-file';
import type { TemplateCatalog } from './template-catalog';

/** The same files and the same answers from the catalog always give the same plan. */
export function compilePipeline(
  source: SourceFile,
  catalog: TemplateCatalog,
  options: CompileOptions = {},
): Promise<Compilation> {
  return compileScrewdriver(parsePipelineFile(source), catalog, options);
}
