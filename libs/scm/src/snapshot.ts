import type { Commit } from '@pawl/contracts';
import path from 'node:path';
import type { Mirror } from './mirror';
import type { GitObject } from './objects';

export const contentOf = (object: GitObject | undefined): Buffer | undefined =>
  object?.type === 'blob' ? object.content : undefined;

/** The files of one commit or, for a pull request, of its trial merge. */
export class Snapshot {
  constructor(
    private readonly mirror: Mirror,
    readonly commit: Commit,
    /** Whether the commit is the newest of the branch that was asked for. */
    readonly isHead: boolean,
    private readonly tree: string,
    private readonly files: Map<string, Buffer | undefined>,
    /** The paths that the push or the pull request changes. Undefined for any other run, or if Git cannot tell. */
    readonly changedFiles: string[] | undefined,
  ) {}

  /** Takes a path from the top of the repository. Gives undefined for anything but a file within it. */
  async readFile(file: string): Promise<Buffer | undefined> {
    const name = pathInTree(file);
    if (name === undefined) return undefined;
    if (!this.files.has(name)) {
      const [tree, object] = await this.mirror.read([`${this.tree}^{tree}`, `${this.tree}:${name}`]);
      if (!tree) throw new Error(`The mirror has lost commit ${this.commit.sha}.`);
      this.files.set(name, contentOf(object));
    }
    return this.files.get(name);
  }
}

export function pathInTree(file: string): string | undefined {
  const name = path.posix.normalize(file.replace(/^\/+/, ''));
  return /^\.\.?(\/|$)|[\r\n\0]/.test(name) ? undefined : name;
}
