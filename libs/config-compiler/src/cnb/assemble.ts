import { isUrl } from '@pawl/cnb-rules';
import {
  cnbIncludes,
  type Diagnostic,
  didYouMean,
  LIMITS,
  quote,
  Reader,
  Report,
  type SourceFile,
  YamlFile,
} from '@pawl/config-schema';
import type { CompileOptions } from '../compilation';
import {
  Allowance,
  locationOf,
  memberOf,
  merge,
  type Node,
  nodeOf,
  Reference,
  TooLarge,
  TreeLocator,
  valueOf,
} from './tree';

const listTags = new Map([['!reference', (path: unknown[]) => new Reference(path)]]);

export interface Assembly {
  /** Absent if there is nothing that could be checked further. */
  root?: Node;
  diagnostics: Diagnostic[];
  /** An include is missing, and that was excused. */
  incomplete: boolean;
}

/** Makes one tree of a file, its includes and its references. */
export async function assemble(source: SourceFile, options: CompileOptions): Promise<Assembly> {
  const assembler = new Assembler(options);
  const { diagnostics } = assembler;
  try {
    await assembler.addFile(source, []);
    const root = assembler.broken ? undefined : assembler.resolved();
    return { root: assembler.broken ? undefined : root, diagnostics, incomplete: assembler.incomplete };
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    diagnostics.push({ severity: 'error', code: 'limit-exceeded', file: source.name, message: error.message });
    return { diagnostics, incomplete: true };
  }
}

/** The same text for every way to write one path of the repository. */
function normalize(reference: string): string {
  if (isUrl(reference)) return reference;
  const segments: string[] = [];
  for (const segment of reference.split('/')) {
    if (segment === '..' && segments.length > 0 && segments.at(-1) !== '..') segments.pop();
    else if (segment !== '' && segment !== '.') segments.push(segment);
  }
  return segments.join('/');
}

class Assembler {
  readonly diagnostics: Diagnostic[] = [];
  broken = false;
  incomplete = false;
  /** Includes come before the file that names them. */
  private readonly parts: Node[] = [];
  private readonly included = new Set<string>();
  private readonly reported = new Set<unknown>();

  constructor(
    private readonly options: CompileOptions,
    private allowance = new Allowance(),
  ) {}

  async addFile(source: SourceFile, trail: string[]): Promise<void> {
    const file = new YamlFile(source, { listTags });
    this.diagnostics.push(...file.problems);
    if (file.value !== undefined) return this.add(nodeOf(file, file.value, this.allowance), trail);
    if (file.problems.length === 0 && trail.length === 0)
      this.diagnostics.push({ severity: 'error', code: 'empty-file', file: source.name, message: 'the file is empty' });
    this.broken ||= file.problems.length > 0;
  }

  resolved(): Node | undefined {
    if (this.parts.length === 0) return undefined;
    const all = this.parts.reduce((earlier, later) => merge(earlier, later));
    this.allowance = new Allowance();
    return this.parts.map((part) => this.resolve(part, all, 0, 0)).reduce((earlier, later) => merge(earlier, later));
  }

  private async add(node: Node, trail: string[]): Promise<void> {
    if (!(node.content instanceof Map)) {
      this.complain('error', 'wrong-type', node, 'a configuration must be a map of branches');
      return;
    }
    const includes = memberOf(node, 'include');
    const written = includes && valueOf(includes);
    if (includes && written !== null) {
      const report = new Report(new TreeLocator(node, node.file.name));
      const entries = new Reader(report, ['include']).read(cnbIncludes, written);
      this.diagnostics.push(...report.diagnostics);
      this.broken ||= report.failed;
      for (const [index, entry] of (entries ?? []).entries()) {
        const item = memberOf(includes, index) as Node;
        const { path, ignoreError, config } =
          typeof entry === 'string' ? { path: entry, ignoreError: false, config: undefined } : entry;
        if (config) await this.add(memberOf(item, 'config') as Node, trail);
        else if (path !== undefined)
          await this.include(normalize(path), memberOf(item, 'path') ?? item, ignoreError, trail);
        else this.complain('error', 'missing-key', item, 'an include needs "path" or "config"');
      }
    }
    this.parts.push({ ...node, content: new Map([...node.content].filter(([key]) => key !== 'include')) });
  }

  private async include(reference: string, at: Node, ignoreError: boolean | undefined, trail: string[]): Promise<void> {
    if (trail.includes(reference)) {
      const circle = [...trail.slice(trail.indexOf(reference)), reference].join(' → ');
      return this.complain('error', 'cycle', at, `these files include each other in a circle: ${circle}`);
    }
    // Two files may share a third, whose pipelines should not run twice for that.
    if (this.included.has(reference)) return;
    if (this.included.add(reference).size > LIMITS.includes)
      throw new TooLarge(`at most ${LIMITS.includes} files can be included`);
    const answer = (await this.options.readFile?.(reference)) ?? {
      unreadable: 'only this one file was given',
      excused: true,
    };
    if ('content' in answer) return this.addFile(answer, [...trail, reference]);
    if (ignoreError) return;
    this.incomplete = true;
    const message = `${quote(reference)} cannot be included: ${answer.unreadable}`;
    this.complain(answer.excused ? 'warning' : 'error', 'unreadable-include', at, message);
  }

  private resolve(node: Node, root: Node, references: number, depth: number): Node {
    const { content } = node;
    this.allowance.spend('scalar' in content ? content.scalar : undefined, depth);
    const inner = (member: Node): Node => this.resolve(member, root, references, depth + 1);
    if (Array.isArray(content)) return { ...node, content: content.map(inner) };
    if (content instanceof Map)
      return { ...node, content: new Map([...content].map(([key, member]) => [key, inner(member)])) };
    if (!(content instanceof Reference)) return node;
    const target = this.target(node, root, references);
    return target ? this.resolve(target, root, references + 1, depth) : { ...node, content: { scalar: null } };
  }

  private target(node: Node, root: Node, references: number): Node | undefined {
    if (references >= LIMITS.referenceDepth) {
      this.complain(
        'error',
        'limit-exceeded',
        node,
        `references are nested more than ${LIMITS.referenceDepth} deep, or go in a circle`,
      );
      return undefined;
    }
    const { path } = node.content as Reference;
    if (path.length === 0 || path.some((key) => typeof key === 'object')) {
      this.complain('error', 'invalid-value', node, 'a reference is a list of keys, such as [.fragment, script]');
      return undefined;
    }
    let found: Node | undefined = root;
    for (const key of path.map(String)) {
      this.allowance.spend(undefined);
      for (let hops = references + 1; found?.content instanceof Reference; hops += 1)
        found = this.target(found, root, hops);
      if (!found) return undefined;
      const { content } = found;
      found = memberOf(found, key);
      if (found) continue;
      const help = (): string | undefined => didYouMean(key, content instanceof Map ? content.keys() : []);
      this.complain(
        this.incomplete ? 'warning' : 'error',
        'unknown-reference',
        node,
        `the reference leads nowhere: there is no ${quote(key)}`,
        help,
      );
      return undefined;
    }
    return found;
  }

  private complain(
    severity: Diagnostic['severity'],
    code: string,
    at: Node,
    message: string,
    help?: () => string | undefined,
  ): void {
    // What follows from a missing part would only be noise.
    this.broken ||= severity === 'error';
    if (this.reported.has(at.content) || this.reported.add(at.content).size > LIMITS.diagnostics + 1) return;
    this.diagnostics.push({ severity, code, message, ...locationOf(at), help: help?.() });
  }
}
