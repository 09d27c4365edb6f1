import {
  compileJobTemplate,
  compilePipeline,
  compilePipelineTemplate,
  type PublishedTemplate,
  type TemplateCatalog,
} from '@pawl/config-compiler';
import { qualifiedName, type SourceFile } from '@pawl/config-schema';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { medianMilliseconds } from '../measure';
import { chainOf, fileOf } from '../pipeline';
import { type Row, rounded } from '../report';

const NO_TEMPLATES: TemplateCatalog = { resolve: () => Promise.resolve(undefined) };

const read = (file: string): SourceFile => ({ name: path.basename(file), content: readFileSync(file, 'utf8') });

async function compile(content: SourceFile['content'], catalog: TemplateCatalog): Promise<void> {
  const { plan, diagnostics } = await compilePipeline({ name: 'screwdriver.yaml', content }, catalog);
  if (!plan) throw new Error(`A valid pipeline did not compile: ${JSON.stringify(diagnostics)}`);
}

/** A case has one version of each of its templates. */
async function catalogOf(folder: string): Promise<TemplateCatalog> {
  const templates = new Map<string, PublishedTemplate>();
  for (const file of existsSync(folder) ? readdirSync(folder) : []) {
    const source = read(path.join(folder, file));
    const content =
      (await compileJobTemplate(source, NO_TEMPLATES)).template ??
      (await compilePipelineTemplate(source, NO_TEMPLATES)).template;
    if (!content) throw new Error(`${file} is not a valid template.`);
    const name = qualifiedName(content);
    templates.set(name, { name, version: '1.0.0', digest: file, content });
  }
  return { resolve: (_kind, name) => Promise.resolve(templates.get(name)) };
}

/** These files come from public repositories, so they are not part of this one. See docs/conformance.md. */
export async function compileReal(): Promise<Row[]> {
  const folder = path.resolve(process.env['PAWL_CONFORMANCE_DIR'] ?? '../shared/conformance', 'config/real');
  if (!existsSync(folder))
    return [{ what: 'compile real pipelines', figure: 'not measured', note: 'set PAWL_CONFORMANCE_DIR to the cases' }];
  const cases: { file: SourceFile; catalog: TemplateCatalog }[] = [];
  for (const name of readdirSync(folder)) {
    const within = (file: string): string => path.join(folder, name, file);
    const { kind, valid } = JSON.parse(readFileSync(within('expected.json'), 'utf8')) as Record<string, unknown>;
    if (kind === 'pipeline' && valid)
      cases.push({ file: read(within('input.yaml')), catalog: await catalogOf(within('templates')) });
  }
  const milliseconds = await medianMilliseconds(25, async () => {
    for (const { file, catalog } of cases) await compile(file.content, catalog);
  });
  return [{ what: `compile ${cases.length} real pipelines, uncached`, figure: `${rounded(milliseconds)} ms` }];
}

export async function compileChain(): Promise<Row[]> {
  const millisecondsFor = (jobs: number): Promise<number> => {
    const file = fileOf(chainOf(jobs));
    return medianMilliseconds(50, () => compile(file, NO_TEMPLATES));
  };
  const [whole, quarter] = [await millisecondsFor(1000), await millisecondsFor(250)];
  const note = `${rounded(whole / quarter)} times as long as 250 jobs`;
  return [{ what: 'compile a chain of 1,000 jobs', figure: `${rounded(whole)} ms`, note }];
}
