import { isAlias, isScalar, isSeq, type ParsedNode, type Scalar, type YAMLMap, type YAMLSeq } from 'yaml';
import { LIMITS } from '../limits';
import { setOwn } from '../records';
import { Failure } from './failure';
import { plainValueOf, typedValueOf } from './scalar-types';

/** Where one member of a map or list is written. */
export interface Entry {
  key?: ParsedNode;
  value: ParsedNode | null;
}

/** What to make of a list with a tag of the file format's own, by the tag with its `!`. */
export type ListTags = ReadonlyMap<string, (items: unknown[]) => unknown>;

const STANDARD_TAG = 'tag:yaml.org,2002:';
const LIST_TYPES = ['seq', 'omap', 'pairs'];
const MAP_TYPES = ['map', 'set'];
const LONGEST_LIST_KEY = 100;

/** Makes plain values of the parser's nodes, and remembers where each map and list has its members. */
export class ValueBuilder {
  /** Keys that their map already had. The last one counts. */
  readonly repeated: { name: string; first: ParsedNode; again: ParsedNode }[] = [];
  private readonly members = new Map<unknown, Map<string, Entry> | ParsedNode[]>();
  private readonly anchors = new Map<string, { node: ParsedNode; value: unknown }>();
  private readonly aliased = new Map<ParsedNode, ParsedNode>();
  private mergedKeys = 0;

  constructor(private readonly listTags?: ListTags) {}

  /** An alias gives the same object as its anchor, so the work is linear however far the value expands. */
  document(root: ParsedNode | null): unknown {
    if (this.anchors.size > 0) this.anchors.clear();
    return this.build(root);
  }

  entry(container: unknown, key: string | number): Entry | undefined {
    const members = this.members.get(container);
    if (!Array.isArray(members)) return members?.get(String(key));
    const value = typeof key === 'number' ? members[key] : undefined;
    return value && { value };
  }

  /** The node that an alias stands for, or any other node itself. */
  original(node: ParsedNode): ParsedNode {
    return this.aliased.get(node) ?? node;
  }

  private build(node: ParsedNode | null): unknown {
    if (!node) return null;
    if (isScalar(node)) return this.anchor(node, this.scalar(node));
    if (!isAlias(node)) return isSeq(node) ? this.list(node) : this.map(node);
    const anchor = this.anchors.get(node.source);
    if (!anchor) throw new Failure('UNKNOWN_ALIAS', node.range[0], node.source);
    this.aliased.set(node, anchor.node);
    return anchor.value;
  }

  private anchor<T>(node: ParsedNode, value: T): T {
    if (node.anchor) this.anchors.set(node.anchor, { node, value });
    return value;
  }

  private scalar(node: Scalar.Parsed): unknown {
    const { tag, source, type } = node;
    if (!tag) return type === 'PLAIN' ? plainValueOf(source) : source;
    const empty = source === '' && type === 'PLAIN';
    if (tag === '!') return empty ? null : source;
    const name = standardTypeOf(tag);
    if (empty && LIST_TYPES.includes(name)) return [];
    if (empty && MAP_TYPES.includes(name)) return {};
    const value = empty && this.listTags?.has(tag) ? this.listTags.get(tag)?.([]) : typedValueOf(name, source);
    if (value === undefined) throw this.badTag(node, tag);
    return value;
  }

  private list(node: YAMLSeq.Parsed): unknown {
    const construct = node.tag ? this.listTags?.get(node.tag) : undefined;
    if (node.tag && !construct && !LIST_TYPES.includes(standardTypeOf(node.tag))) throw this.badTag(node, node.tag);
    const list = this.anchor<unknown[]>(node, []);
    for (const item of node.items) list.push(this.build(item));
    this.members.set(list, node.items);
    if (node.tag === `${STANDARD_TAG}pairs`)
      list.forEach((pair, index) => (list[index] = Object.entries(pair ?? {})[0] ?? []));
    return construct ? this.anchor(node, construct(list)) : list;
  }

  private map(node: YAMLMap.Parsed): unknown {
    if (node.tag && !MAP_TYPES.includes(standardTypeOf(node.tag))) throw this.badTag(node, node.tag);
    const map = this.anchor<Record<string, unknown>>(node, {});
    const entries = new Map<string, Entry>();
    let inherited: Set<string> | undefined;
    this.members.set(map, entries);
    for (const pair of node.items) {
      const { key } = pair;
      const name = nameOf(this.build(key), key);
      const value = this.build(pair.value);
      if (name === '<<' && isScalar(key) && (key.tag ? key.tag === `${STANDARD_TAG}merge` : key.type === 'PLAIN')) {
        inherited ??= new Set();
        for (const source of Array.isArray(value) ? value : [value]) {
          for (const merged of this.keysToMerge(source, key)) {
            if (entries.has(merged)) continue;
            inherited.add(merged);
            entries.set(merged, this.entry(source, merged) ?? pair);
            setOwn(map, merged, (source as Record<string, unknown>)[merged]);
          }
        }
        continue;
      }
      const first = entries.get(name)?.key;
      if (first && !inherited?.delete(name)) this.repeated.push({ name, first, again: key });
      entries.set(name, pair);
      setOwn(map, name, value);
    }
    return map;
  }

  private keysToMerge(source: unknown, at: ParsedNode): string[] {
    if (typeof source !== 'object' || source === null)
      throw new Failure('BAD_VALUE', at.range[0], '"<<" takes a map, or a list of maps');
    const keys = Object.keys(source);
    this.mergedKeys += keys.length + 1;
    if (this.mergedKeys > LIMITS.expandedValues) throw new Failure('LIMIT', at.range[0], '"<<" merges too many keys');
    return keys;
  }

  private badTag(node: ParsedNode, tag: string): Failure {
    const known = tag.startsWith(STANDARD_TAG) || this.listTags?.has(tag);
    const message = known ? `this value cannot be a ${tag.replace(STANDARD_TAG, '!!')}` : `unknown tag ${tag}`;
    return new Failure('TAG_RESOLVE_FAILED', node.range[0], message);
  }
}

const standardTypeOf = (tag: string): string => (tag.startsWith(STANDARD_TAG) ? tag.slice(STANDARD_TAG.length) : '');

/** Keys are text. Unquoted, `{{NAME}}` is a map whose key is a map, which Screwdriver accepts. */
function nameOf(key: unknown, node: ParsedNode): string {
  if (typeof key !== 'object' || key === null || key instanceof Date) return String(key);
  if (!Array.isArray(key)) return '[object Object]';
  const items: unknown[] = key.slice(0, LONGEST_LIST_KEY);
  if (items.some(Array.isArray)) throw new Failure('BAD_VALUE', node.range[0], 'a key cannot be a list of lists');
  return items.map((item) => nameOf(item ?? '', node).slice(0, LONGEST_LIST_KEY)).join();
}
