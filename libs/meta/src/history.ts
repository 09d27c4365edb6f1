import { childrenOf, newestStamp, type Node, rootOf, type TrackedMeta, type Writer } from './tracked-meta';

export interface KeyWrite {
  value: unknown;
  writer?: Writer;
}

/** Two builds wrote a key, and the one that ended later had not seen the other's value. */
export interface Conflict {
  key: string;
  kept: Writer;
  lost: Writer;
}

export interface KeyHistory extends KeyWrite {
  key: string;
  /** Oldest first. */
  history: KeyWrite[];
}

type Leaf = KeyWrite & { stamp: number };

/** Every scalar and every empty container, under its key as `meta get` spells it. */
function leavesOf(meta: TrackedMeta): Map<string, Leaf> {
  const leaves = new Map<string, Leaf>();
  const visit = (node: Node, key: string): void => {
    const children = childrenOf(node);
    const stamp = children.size === 0 && key !== '' ? newestStamp(node.stamps) : undefined;
    if (stamp !== undefined) leaves.set(key, { value: node.value, stamp, writer: meta.writers[stamp] });
    for (const [name, child] of children) visit(child, key + segment(node, name, key === ''));
  };
  visit(rootOf(meta), '');
  return leaves;
}

function segment(parent: Node, name: string, first: boolean): string {
  if (Array.isArray(parent.value)) return `[${name}]`;
  if (!/^[^.[\]]+$/.test(name)) return `[${JSON.stringify(name)}]`;
  return first ? name : `.${name}`;
}

/** The keys of `current`, each with its writer and with the writes to it that any of `versions` holds. */
export function historyOf(current: TrackedMeta, versions: TrackedMeta[]): KeyHistory[] {
  const all = [...versions, current].map(leavesOf);
  return [...leavesOf(current)].map(([key, { value, writer }]) => {
    const writes = new Map(all.flatMap((leaves) => leaves.get(key) ?? []).map((leaf) => [leaf.stamp, leaf]));
    const history = [...writes.values()].sort((one, other) => one.stamp - other.stamp);
    return { key, value, writer, history: history.map(({ value, writer }) => ({ value, writer })) };
  });
}

/** The writes of other builds in `run` that a build replaces without having received them. */
export function conflictsOf(run: TrackedMeta, received: TrackedMeta, ended: TrackedMeta, stamp: number): Conflict[] {
  const kept = ended.writers[stamp];
  if (!kept) return [];
  const seen = leavesOf(received);
  const current = leavesOf(run);
  return [...leavesOf(ended)].flatMap(([key, mine]) => {
    const theirs = current.get(key);
    if (mine.stamp !== stamp || theirs?.writer?.kind !== 'build' || theirs.stamp === seen.get(key)?.stamp) return [];
    return JSON.stringify(theirs.value) === JSON.stringify(mine.value) ? [] : [{ key, kept, lost: theirs.writer }];
  });
}

export function describeConflict({ key, kept, lost }: Conflict): string {
  const name = ({ job, buildId }: Writer): string => `${job} (build ${buildId})`;
  return `${name(lost)} and ${name(kept)} both set the metadata key ${key}. The second ended later, so its value is kept.`;
}
