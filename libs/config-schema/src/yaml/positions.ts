import type { EventType, State } from 'js-yaml';
import { isMap } from '../records';

export interface Span {
  start: number;
  end: number;
}

/** Where one member of a map or list is written. */
export interface Entry {
  key?: Span;
  value?: Span;
}

interface Node extends Span {
  value: unknown;
  children: Node[];
}

const BLANKS_AND_COMMENTS = /(?:\s+|#[^\n]*)*/y;
const COLON = /[ \t]*:/y;

/** Listens to the parser, which keeps no positions itself, and remembers where each map and list has its members. */
export class Positions {
  /** Keys that their map already had. */
  readonly repeated: { name: string; first: Span; again: Span }[] = [];
  private readonly members = new WeakMap<object, Map<string | number, Entry>>();
  private readonly open: Node[] = [];

  constructor(private readonly text: string) {}

  readonly listener = (event: EventType, state: State): void => {
    if (event === 'open') {
      this.open.push({ start: state.position, end: state.position, value: undefined, children: [] });
      return;
    }
    const node = this.open.pop() as Node;
    node.value = state.result;
    node.end = state.position;
    // The parser takes every value for the first key of a map, and wraps it in a second node if it was not.
    const [first] = node.children;
    const settled = first && node.children.length === 1 && Object.is(first.value, node.value) ? first : node;
    if (settled === node) this.index(node);
    this.open.at(-1)?.children.push(settled);
  };

  entry(container: object, key: string | number): Entry | undefined {
    return this.members.get(container)?.get(key);
  }

  private index({ value, children }: Node): void {
    if (typeof value !== 'object' || value === null || this.members.has(value)) return;
    if (Array.isArray(value)) this.indexList(value, children);
    else this.indexMap(value, children);
  }

  private indexList(list: unknown[], children: Node[]): void {
    const entries = new Map<number, Entry>();
    let next = 0;
    list.forEach((item, index) => {
      const child = children[next];
      if (!child) return;
      if (Object.is(child.value, item)) next += 1;
      // `[name: value]` is a list of one map, for which there is no node.
      else if (isMap(item)) this.indexMap(item, children.slice(next, (next += 2)));
      else return;
      entries.set(index, { value: this.spanOf(child) });
    });
    this.members.set(list, entries);
  }

  private indexMap(map: object, children: Node[]): void {
    const entries = new Map<string | number, Entry>();
    const merged: unknown[] = [];
    for (let index = 0; index < children.length; index += 1) {
      const child = children[index] as Node;
      const key = this.spanOf(child);
      if (!key || (typeof child.value === 'object' && child.value !== null)) continue;
      COLON.lastIndex = child.end;
      const value = COLON.test(this.text) ? children[++index] : undefined;
      const name = String(child.value);
      const first = entries.get(name)?.key;
      if (name === '<<') merged.push(value?.value);
      else if (first && first.start !== key.start) this.repeated.push({ name, first, again: key });
      entries.set(name, { key, value: value && this.spanOf(value) });
    }
    for (const source of merged.flat()) {
      for (const [name, entry] of (isMap(source) && this.members.get(source)) || [])
        if (!entries.has(name)) entries.set(name, entry);
    }
    this.members.set(map, entries);
  }

  /** A node begins where the one before it ended, so its span includes what lay between them. */
  private spanOf(node: Node): Span | undefined {
    BLANKS_AND_COMMENTS.lastIndex = node.start;
    const start = BLANKS_AND_COMMENTS.test(this.text) ? BLANKS_AND_COMMENTS.lastIndex : node.start;
    let { end } = node;
    while (end > start && (this.text[end - 1] ?? '').trim() === '') end -= 1;
    return start < end ? { start, end } : undefined;
  }
}
