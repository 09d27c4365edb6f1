import { isMap, LIMITS, type Location, type Locator, type Path, setOwn, type YamlFile } from '@pawl/config-schema';

/** The value of a `!reference` tag. */
export class Reference {
  constructor(readonly path: unknown[]) {}
}

/** A value that remembers where it was written, through includes, merges and references. */
export interface Node {
  file: YamlFile;
  /** The way to it in its file. */
  place?: { parent: Node; key: string | number };
  content: Map<string, Node> | Node[] | Reference | { scalar: unknown };
  /** The value of an earlier file that it replaced. */
  overrode?: Node;
}

export class TooLarge extends Error {}

/** Counts the values of all files together, since each of them may be within the limits of one. */
export class Allowance {
  private values = 0;
  private characters = 0;

  spend(content: unknown, depth = 0): void {
    if (typeof content === 'string') this.characters += content.length;
    if (++this.values > LIMITS.expandedValues || this.characters > LIMITS.expandedCharacters)
      throw new TooLarge('with its includes and references, the file expands to more than the limits allow');
    if (depth > LIMITS.nesting)
      throw new TooLarge(`with its references, values are nested more than ${LIMITS.nesting} deep`);
  }
}

export function nodeOf(file: YamlFile, value: unknown, allowance: Allowance, place?: Node['place']): Node {
  allowance.spend(value);
  const node: Node = { file, place, content: { scalar: value } };
  const child = (member: unknown, key: string | number): Node => nodeOf(file, member, allowance, { parent: node, key });
  if (value instanceof Reference) node.content = value;
  else if (Array.isArray(value)) node.content = value.map(child);
  else if (isMap(value))
    node.content = new Map(Object.entries(value).map(([key, member]) => [key, child(member, key)]));
  return node;
}

export function valueOf({ content }: Node): unknown {
  if (Array.isArray(content)) return content.map(valueOf);
  if (content instanceof Reference) return null;
  if (!(content instanceof Map)) return content.scalar;
  const value: Record<string, unknown> = {};
  for (const [key, member] of content) setOwn(value, key, valueOf(member));
  return value;
}

export function memberOf({ content }: Node, key: string | number): Node | undefined {
  if (content instanceof Map) return content.get(String(key));
  return Array.isArray(content) ? content[Number(key)] : undefined;
}

export function pathOf({ place }: Node): Path {
  return place ? [...pathOf(place.parent), place.key] : [];
}

export const locationOf = (node: Node, part?: 'key' | 'value'): Location => node.file.locate(pathOf(node), part);

/** Maps merge, lists append, a list beats a map, and otherwise the later wins. So does a later fragment, whole. */
export function merge(earlier: Node, later: Node, isTop = true): Node {
  const [under, over] = [earlier.content, later.content];
  if (Array.isArray(under) && Array.isArray(over)) return { ...later, content: [...under, ...over] };
  if (Array.isArray(under) && over instanceof Map) return earlier;
  if (!(under instanceof Map && over instanceof Map)) return { ...later, overrode: earlier };
  const content = new Map(under);
  for (const [key, member] of over) {
    const existing = under.get(key);
    content.set(key, existing && !(isTop && key.startsWith('.')) ? merge(existing, member, false) : member);
  }
  return { ...later, content };
}

/** Finds the places of a merged tree in its files. */
export class TreeLocator implements Locator {
  constructor(
    private readonly root: Node,
    private readonly name: string,
  ) {}

  follow(path: Path): { node: Node; exact: boolean } {
    let node = this.root;
    for (const key of path) {
      if (key === 0 && !Array.isArray(node.content)) continue;
      const next = memberOf(node, key);
      if (!next) return { node, exact: false };
      node = next;
    }
    return { node, exact: true };
  }

  locate(path: Path, part?: 'key' | 'value'): Location {
    const { node, exact } = this.follow(path);
    return path.length === 0 ? { file: this.name } : locationOf(node, exact ? part : 'key');
  }

  textAt(path: Path): string | undefined {
    const { node, exact } = this.follow(path);
    return exact ? node.file.textAt(pathOf(node)) : undefined;
  }
}
