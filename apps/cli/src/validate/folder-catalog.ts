import {
  type Alternatives,
  compileJobTemplate,
  compilePipelineTemplate,
  type PublishedTemplate,
  type TemplateCatalog,
} from '@pawl/config-compiler';
import { type Diagnostic, resolveVersion } from '@pawl/config-schema';
import type { TemplateKind } from '@pawl/contracts';
import { hash } from 'node:crypto';
import { findTemplateFiles, readTags, TAGS_FILE, type TemplateFile } from './template-files';

export interface FolderOptions {
  /** Answers a version or tag that the folder does not have with the template's highest version, and says so. */
  onStandIn?: (message: string) => void;
}

/** The templates in a folder, each as if published at the version that it states. */
export async function folderCatalog(
  directory: string | undefined,
  options: FolderOptions = {},
): Promise<FolderCatalog> {
  if (directory === undefined) return new FolderCatalog(undefined, [], new Map(), options);
  return new FolderCatalog(directory, await findTemplateFiles(directory), await readTags(directory), options);
}

const fullVersion = ({ version }: TemplateFile): string =>
  `${version}.0.0`.split('.').slice(0, 3).map(Number).join('.');

type Outcome = { published?: PublishedTemplate; diagnostics: Diagnostic[] };

export class FolderCatalog implements TemplateCatalog {
  private readonly outcomes = new Map<TemplateFile, Outcome>();
  /** A template cannot build on itself, but it can on another version of itself. */
  private readonly compiling = new Set<TemplateFile>();

  constructor(
    private readonly directory: string | undefined,
    private readonly files: TemplateFile[],
    private readonly tags: Map<string, Map<string, string>>,
    private readonly options: FolderOptions,
  ) {}

  /** The diagnostics of the files that could not be published. */
  async problems(): Promise<Diagnostic[]> {
    const problems: Diagnostic[] = [];
    for (const file of this.files) {
      const { published, diagnostics } = await this.compile(file);
      if (!published) problems.push(...diagnostics);
    }
    return problems;
  }

  async resolve(kind: TemplateKind, name: string, versionOrTag?: string): Promise<PublishedTemplate | undefined> {
    const files = this.named(kind, name).filter((file) => !this.compiling.has(file));
    const tags = this.tags.get(name) ?? new Map<string, string>();
    const find = (wanted?: string): TemplateFile | undefined => {
      const version = resolveVersion(wanted, files.map(fullVersion), tags);
      return files.find((file) => fullVersion(file) === version);
    };
    let file = find(versionOrTag === 'latest' && !tags.has('latest') ? undefined : versionOrTag);
    if (!file && this.options.onStandIn) {
      file = find() ?? files[0];
      if (file) this.options.onStandIn(`${file.source.name} stands in for ${name}@${versionOrTag ?? 'latest'}`);
    }
    return file && (await this.compile(file)).published;
  }

  alternatives(kind: TemplateKind, name: string): Promise<Alternatives> {
    const files = this.named(kind, name);
    const broken = files.find(
      (file) =>
        this.compiling.has(file) || this.outcomes.get(file)?.diagnostics.some(({ severity }) => severity === 'error'),
    );
    const names = this.files.flatMap((file) => (file.kind === `${kind}-template` ? (file.name ?? []) : []));
    const versionsAndTags =
      files.length > 0 && !broken ? [...files.map(fullVersion), ...(this.tags.get(name)?.keys() ?? [])] : [];
    return Promise.resolve({ versionsAndTags, names: broken ? [] : names, note: this.noteOn(files, broken) });
  }

  private noteOn(files: TemplateFile[], broken?: TemplateFile): string {
    if (this.directory === undefined) return 'without a server, templates come from the folder named by --templates';
    if (broken)
      return `${broken.source.name} ${this.compiling.has(broken) ? 'would be built on itself' : 'has errors'}`;
    return files.length > 0
      ? `tags come from ${TAGS_FILE} in ${this.directory}`
      : `no file in ${this.directory} has that name`;
  }

  private named(kind: TemplateKind, name: string): TemplateFile[] {
    return this.files.filter((file) => file.kind === `${kind}-template` && file.name === name);
  }

  private async compile(file: TemplateFile): Promise<Outcome> {
    const known = this.outcomes.get(file);
    if (known) return known;
    this.compiling.add(file);
    const compile = file.kind === 'job-template' ? compileJobTemplate : compilePipelineTemplate;
    const { template: content, diagnostics } = await compile(file.source, this);
    this.compiling.delete(file);
    const digest = `sha256:${hash('sha256', JSON.stringify(content ?? null))}`;
    const outcome = {
      published: content && { name: file.name ?? '', version: fullVersion(file), digest, content },
      diagnostics,
    };
    this.outcomes.set(file, outcome);
    return outcome;
  }
}
