import { type GitCredential, NO_COMMIT, type Repository } from '@pawl/contracts';
import { LRUCache } from 'lru-cache';
import { hash } from 'node:crypto';
import path from 'node:path';
import { parseCommit } from './commit';
import { GitError, type Remote, unlessRefused } from './git';
import { localRef, Mirror } from './mirror';
import type { GitObject } from './objects';
import { isRefName } from './refs';
import { contentOf, pathInTree, Snapshot } from './snapshot';

const NO_SUCH_REF = /couldn't find remote ref/i;
const CACHED_BYTES = 8_000_000;

/** Where in a repository a commit is found. */
export type Revision =
  /** `since` is where the branch was before a push. A new branch is compared with `forkedFrom`. */
  | { kind: 'branch'; since?: string; forkedFrom?: string }
  | { kind: 'tag'; name: string }
  /** It targets the repository's branch. */
  | { kind: 'pull-request'; number: number; ref?: string };

export interface SnapshotRequest {
  repository: Repository;
  credential?: GitCredential;
  revision?: Revision;
  /** By default, the newest commit of the revision. */
  sha?: string;
  /** Files that will probably be read. They come with the commit, at no further cost. */
  expectedFiles?: string[];
}

interface Wanted {
  /** The names under which the host may keep the commit. */
  refs: string[];
  /** The branch that a pull request targets. */
  base?: string;
}

/** Bare copies of repositories, from which files are read without a checkout. */
export class Mirrors {
  private readonly mirrors = new Map<string, Mirror>();
  /** Schedules, triggers and people start many runs from one head, and a process costs more than all else in a start. */
  private readonly readAtHeads = new LRUCache<string, (GitObject | undefined)[]>({
    maxSize: CACHED_BYTES,
    sizeCalculation: (objects, key) => objects.reduce((sum, each) => sum + (each?.content.length ?? 0), key.length),
  });

  constructor(private readonly directory: string) {}

  /** Always asks the remote, so a mirror shows nothing to a caller whose credential does not open it. */
  async open({ repository, credential, revision, sha, expectedFiles = [] }: SnapshotRequest): Promise<Snapshot> {
    if (sha !== undefined && !/^[0-9a-f]{4,64}$/i.test(sha)) throw new GitError(`"${sha}" is not the hash of a commit`);
    const remote = { url: repository.url, credential };
    const mirror = this.mirrorOf(remote.url);
    const wanted = wantedBy(revision ?? { kind: 'branch' }, repository);
    const ref = await fetchRefs(mirror, remote, wanted, sha);

    const head = sha === undefined && wanted.base === undefined ? await mirror.peek(ref) : undefined;
    const target = sha ?? head ?? localRef(ref);
    const baseRef = wanted.base === undefined ? undefined : localRef(branchRef(wanted.base));
    const paths = baseRef ? [] : expectedFiles.flatMap((file) => pathInTree(file) ?? []);
    const names = [
      `${target}^{commit}`,
      ...paths.map((file) => `${target}:${file}`),
      `${baseRef ?? head ?? localRef(ref)}^{commit}`,
    ];
    let objects = await (head ? this.readAtHead(mirror, names) : mirror.read(names));
    // A forced push may have taken the commit off its branch. Most hosts still serve it by hash.
    if (!objects[0] && sha !== undefined) {
      await unlessRefused(mirror.fetch(remote, [sha]));
      objects = await mirror.read(names);
    }
    const [object, ...contents] = objects;
    const tip = contents.pop();
    if (!object) throw new GitError(sha ? `it has no commit ${sha}` : `${ref} is not a commit`);

    const base = wanted.base !== undefined && tip ? { branch: wanted.base, sha: tip.sha } : undefined;
    const commit = { ...parseCommit(object.sha, object.content), origin: { ref, base } };
    const isHead = ref === branchRef(repository.branch) && tip?.sha === commit.sha;
    // The branch may have moved while the batch was read; only then can the files be another commit's.
    const settled = sha !== undefined || tip?.sha === commit.sha;
    const files = new Map(settled ? paths.map((file, index) => [file, contentOf(contents[index])]) : []);
    const [tree, changedFiles] = await Promise.all([
      base ? trialMerge(mirror, base.sha, commit.sha) : commit.sha,
      changesOf(mirror, remote, revision, commit.sha, base?.sha),
    ]);
    return new Snapshot(mirror, commit, isHead, tree, files, changedFiles);
  }

  /** Every name begins with the hash of a commit that the mirror has, so the answer never changes. */
  private async readAtHead(mirror: Mirror, names: string[]): Promise<(GitObject | undefined)[]> {
    const key = names.join('\n');
    const objects = this.readAtHeads.get(key) ?? (await mirror.read(names));
    if (objects[0]) this.readAtHeads.set(key, objects);
    return objects;
  }

  private mirrorOf(url: string): Mirror {
    const mirror = this.mirrors.get(url) ?? new Mirror(path.resolve(this.directory, hash('sha256', url).slice(0, 32)));
    this.mirrors.set(url, mirror);
    return mirror;
  }
}

const branchRef = (name: string): string => `refs/heads/${name}`;

function wantedBy(revision: Revision, { branch }: Repository): Wanted {
  if (revision.kind === 'branch') return { refs: [branchRef(branch)] };
  if (revision.kind === 'tag') return { refs: [`refs/tags/${revision.name}`] };
  const { number, ref } = revision;
  return { refs: ref ? [ref] : [`refs/pull/${number}/head`, `refs/merge-requests/${number}/head`], base: branch };
}

/** Gives the first of the refs that the remote has. */
async function fetchRefs(mirror: Mirror, remote: Remote, { refs, base }: Wanted, sha?: string): Promise<string> {
  const bases = base === undefined ? [] : [branchRef(base)];
  const invalid = [...refs, ...bases].find((ref) => !ref.startsWith('refs/') || !isRefName(ref));
  if (invalid !== undefined) throw new GitError(`"${invalid}" is not a valid name in Git`);
  for (const ref of refs) {
    const fetched = mirror.fetch(remote, [ref, ...bases]).then(() => ref);
    if (await unlessRefused(fetched, NO_SUCH_REF)) return ref;
  }
  const [ref = ''] = refs;
  if (sha === undefined) throw new GitError(`it has no ${[refs.join(' or '), ...bases].join(', or no ')}`);
  // The ref has been deleted, or a host has announced a pull request before writing its ref.
  if (bases.length > 0) await mirror.fetch(remote, bases);
  return ref;
}

/** With a conflict, or a Git older than 2.38, the pull request's own files stand in. The checkout reports a conflict. */
async function trialMerge(mirror: Mirror, base: string, head: string): Promise<string> {
  const output = await unlessRefused(mirror.git(['merge-tree', '--write-tree', '--no-messages', base, head]));
  return /^[0-9a-f]+$/m.exec(output?.toString() ?? '')?.[0] ?? head;
}

async function changesOf(
  mirror: Mirror,
  remote: Remote,
  revision: Revision | undefined,
  sha: string,
  base?: string,
): Promise<string[] | undefined> {
  const diff = async (range: string): Promise<string[] | undefined> => {
    // Without renames, so that a moved file counts in the folder that it left, too.
    const output = await unlessRefused(mirror.git(['diff', '--name-only', '--no-renames', '-z', range, '--']));
    return output?.toString().split('\0').filter(Boolean);
  };
  const diffAfterFetching = async (ref: string, dots: string): Promise<string[] | undefined> => {
    await unlessRefused(mirror.fetch(remote, [ref]));
    return diff(`${localRef(ref)}${dots}${sha}`);
  };

  if (base !== undefined) return diff(`${base}...${sha}`);
  if (revision?.kind !== 'branch' || !/^[0-9a-f]{40,64}$/.test(revision.since ?? '')) return undefined;
  const { forkedFrom, since = '' } = revision;
  if (since !== NO_COMMIT) return (await diff(`${since}..${sha}`)) ?? diffAfterFetching(since, '..');
  return forkedFrom !== undefined && isRefName(forkedFrom)
    ? diffAfterFetching(branchRef(forkedFrom), '...')
    : undefined;
}
