import { type Compilation, compilePipeline } from '@pawl/config-compiler';
import { formatDiagnostic } from '@pawl/config-schema';
import type { Plan } from '@pawl/contracts';
import path from 'node:path';
import { readSource } from '../support/read-source';
import { folderCatalog } from './folder-catalog';
import { localIncludes } from './local-includes';

/**
 * Compiles a pipeline in order to try it, and shows its diagnostics on standard error. A template in the folder stands
 * in for whichever of its versions or tags the pipeline asks for, so that one can be tried before it is published.
 */
export async function compileLocally(
  file: string,
  { templates, explain }: { templates?: string; explain?: boolean },
): Promise<Compilation & Required<Pick<Compilation, 'plan'>>> {
  const source = await readSource(file);
  const notes = new Set<string>();
  const catalog = await folderCatalog(templates, { onStandIn: (message) => notes.add(message) });
  const { plan, ...rest } = await compilePipeline(source, catalog, {
    explain,
    readFile: localIncludes(file, explain === true),
  });
  for (const note of notes) console.error(`note: ${note}`);
  for (const diagnostic of [...(plan ? [] : await catalog.problems()), ...rest.diagnostics])
    console.error(formatDiagnostic(diagnostic));
  if (!plan) throw new Error(`${file} is not valid.`);
  return { plan, ...rest };
}

/** The text that `cnb:apply` puts in the place of the .cnb.yml in `folder`. */
export async function compileApplied(content: string, folder: string): Promise<Plan> {
  const name = 'applied.cnb.yml';
  const readFile = localIncludes(path.join(folder, name), false);
  const { plan, diagnostics } = await compilePipeline({ name, content }, await folderCatalog(undefined), { readFile });
  if (!plan) throw new Error(diagnostics.map(formatDiagnostic).join('\n'));
  return plan;
}
