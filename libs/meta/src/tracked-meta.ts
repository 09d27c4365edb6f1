export type Values = Record<string, unknown>;

/** Who made a write: whoever started the run, a build, or Pawl as it prepared a build. */
export interface Writer {
  kind: 'start' | 'build' | 'pawl';
  runId: number;
  buildId?: number;
  job?: string;
  time?: string;
}

/** A later write has a higher stamp. */
export interface Write {
  stamp: number;
  writer: Writer;
}

/** It mirrors the values. A number stands for everything below it. */
export type Stamps = number | { [field: string]: Stamps };

/** Metadata in which every value knows the write that it came from. It is plain JSON. */
export interface TrackedMeta {
  values: Values;
  stamps: Stamps;
  writers: Record<number, Writer>;
}

export interface Node {
  value: unknown;
  stamps: Stamps;
}

export const NO_META: TrackedMeta = { values: {}, stamps: 0, writers: {} };

export const isContainer = (value: unknown): value is Values => typeof value === 'object' && value !== null;
export const isObject = (value: unknown): value is Values => isContainer(value) && !Array.isArray(value);
export const fieldOf = (value: unknown, name: string): unknown =>
  isContainer(value) && Object.hasOwn(value, name) ? value[name] : undefined;

export const rootOf = ({ values, stamps }: TrackedMeta): Node => ({ value: values, stamps });

/** Whether both are objects or both are lists, so that they merge and do not replace each other. */
export const alike = (one: unknown, other: unknown): boolean =>
  isContainer(one) && isContainer(other) && Array.isArray(one) === Array.isArray(other);

export function childrenOf({ value, stamps }: Node): Map<string, Node> {
  const entries = isContainer(value) ? Object.entries(value) : [];
  return new Map(
    entries.map(([name, child]) => [
      name,
      { value: child, stamps: typeof stamps === 'number' ? stamps : (stamps[name] as Stamps) },
    ]),
  );
}

export function newestStamp(stamps: Stamps): number {
  if (typeof stamps === 'number') return stamps;
  return Object.values(stamps).reduce<number>((newest, each) => Math.max(newest, newestStamp(each)), 0);
}

/** `values` take the place of `before`. What is unchanged keeps its writer; the rest belongs to `write`. */
export function rewrite(before: TrackedMeta, values: Values, { stamp, writer }: Write): TrackedMeta {
  const visit = (old: Node | undefined, value: unknown): Node => {
    if (old && old.value === value) return old;
    if (!old || !alike(old.value, value)) return { value, stamps: stamp };
    const known = childrenOf(old);
    const children = new Map(
      Object.entries(value as Values).map(([name, each]) => [name, visit(known.get(name), each)]),
    );
    return assemble(value, children, known.size === 0 ? old.stamps : stamp);
  };
  return tracked(visit(rootOf(before), values), { ...before.writers, [stamp]: writer });
}

/** Objects merge by key and lists by position. Of two values the newer write wins, whoever hands it on. */
export function mergeNewest(...metas: TrackedMeta[]): TrackedMeta {
  return metas.reduce(
    (one, other) => merge(one, other, (a, b) => newestStamp(b.stamps) >= newestStamp(a.stamps)),
    NO_META,
  );
}

/** Like `mergeNewest`, but `top` wins whatever its age. */
export function overlay(bottom: TrackedMeta, top: TrackedMeta): TrackedMeta {
  return merge(bottom, top, () => true);
}

/** Drops the values at the end of each path, and leaves the writers of the others. */
export function without(meta: TrackedMeta, ...paths: string[][]): TrackedMeta {
  const drop = (node: Node, [name = '', ...rest]: string[]): Node => {
    if (!isObject(node.value) || !Object.hasOwn(node.value, name)) return node;
    const children = childrenOf(node);
    if (rest.length === 0) children.delete(name);
    else children.set(name, drop(children.get(name) as Node, rest));
    return assemble(node.value, children, newestStamp(node.stamps));
  };
  return tracked(paths.reduce(drop, rootOf(meta)), meta.writers);
}

function merge(first: TrackedMeta, second: TrackedMeta, secondWins: (a: Node, b: Node) => boolean): TrackedMeta {
  if (first === NO_META || first === second) return second;
  if (second === NO_META) return first;
  const visit = (one: Node | undefined, other: Node): Node => {
    if (!one) return other;
    if (!alike(one.value, other.value)) return secondWins(one, other) ? other : one;
    const children = childrenOf(one);
    for (const [name, child] of childrenOf(other)) children.set(name, visit(children.get(name), child));
    return assemble(other.value, children, secondWins(one, other) ? other.stamps : one.stamps);
  };
  return tracked(visit(rootOf(first), rootOf(second)), { ...first.writers, ...second.writers });
}

function assemble(like: unknown, children: Map<string, Node>, stampsIfEmpty: Stamps): Node {
  const entries = [...children];
  const first = entries[0]?.[1].stamps ?? stampsIfEmpty;
  const uniform = typeof first === 'number' && entries.every(([, { stamps }]) => stamps === first);
  return {
    value: Array.isArray(like)
      ? entries.map(([, { value }]) => value)
      : Object.fromEntries(entries.map(([name, { value }]) => [name, value])),
    stamps: uniform ? first : Object.fromEntries(entries.map(([name, { stamps }]) => [name, stamps])),
  };
}

function tracked({ value, stamps }: Node, known: TrackedMeta['writers']): TrackedMeta {
  const writers: TrackedMeta['writers'] = {};
  const collect = (each: Stamps): void => {
    if (typeof each !== 'number') Object.values(each).forEach(collect);
    else if (known[each]) writers[each] = known[each];
  };
  collect(stamps);
  return { values: value as Values, stamps, writers };
}
