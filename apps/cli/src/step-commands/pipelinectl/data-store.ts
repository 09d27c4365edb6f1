import { appendFileSync, closeSync, existsSync, mkdirSync, openSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { readIfPresent, uniqueName, withLock } from '../shared-file';
import { chunksOf } from '../standard-streams';
import { JOURNAL } from './data-folder';

const MAX_INLINE_CHARACTERS = 4096;

export type Kind = 'env' | 'file' | 'repo' | 'result' | 'artifact' | 'data' | 'asset' | 'evidence';

/** Short text is kept in the journal, and anything else in a file beside it. */
export type Value = { text: string } | { file: string };

export interface Change {
  kind: Kind;
  /** Absent to delete every entry of the kind. */
  key?: string;
  properties?: [string, Value][];
}

export type Entries = Map<string, Map<string, Value>>;

export const isImmutable = (kind: Kind): boolean => kind === 'asset' || kind === 'evidence';

/** What pipelinectl has saved in a run: the journals of earlier builds, and then this build's. */
export class DataStore {
  private readonly own: string;

  constructor(private readonly folder: string) {
    this.own = path.resolve(folder, 'own');
  }

  /** In the order in which they were first saved. */
  entries(kind: Kind): Entries {
    const entries: Entries = new Map();
    for (const layer of this.layers()) {
      for (const { key, properties = [] } of changesIn(layer, kind)) {
        if (key === undefined) entries.clear();
        else if (!isImmutable(kind) || !entries.has(key)) {
          const located = properties.map(([name, value]) => [name, locate(layer, value)] as const);
          entries.set(key, new Map([...(entries.get(key) ?? []), ...located]));
        }
      }
    }
    return entries;
  }

  /** Takes in content for a change that is still to be saved. */
  value(content: string | Iterable<Uint8Array>): Value {
    if (typeof content === 'string' && content.length <= MAX_INLINE_CHARACTERS) return { text: content };
    const file = uniqueName();
    mkdirSync(this.own, { recursive: true });
    const descriptor = openSync(path.join(this.own, file), 'wx');
    for (const chunk of typeof content === 'string' ? [content] : content) writeFileSync(descriptor, chunk);
    closeSync(descriptor);
    return { file };
  }

  /** `check` may refuse by throwing; nothing is saved between it and the changes. */
  save(changes: Change[], check?: () => void): void {
    const journal = path.join(this.own, JOURNAL);
    mkdirSync(this.own, { recursive: true });
    withLock(journal, () => {
      check?.();
      // The line break comes first, so that the half line of a killed writer spoils no other.
      appendFileSync(journal, `\n${JSON.stringify(changes)}`);
    });
  }

  private layers(): string[] {
    const inherited = path.resolve(this.folder, 'inherited');
    const names = existsSync(inherited) ? readdirSync(inherited) : [];
    return [...names.sort((a, b) => Number(a) - Number(b)).map((name) => path.join(inherited, name)), this.own];
  }
}

export function* contentOf(value: Value): Generator<Buffer> {
  if ('text' in value) return void (yield Buffer.from(value.text));
  const descriptor = openSync(value.file, 'r');
  try {
    yield* chunksOf(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function locate(layer: string, value: Value): Value {
  return 'text' in value ? value : { file: path.join(layer, path.basename(value.file)) };
}

function changesIn(layer: string, kind: Kind): Change[] {
  return (readIfPresent(path.join(layer, JOURNAL)) ?? '').split('\n').flatMap((line) => {
    if (!line.includes(`"${kind}"`)) return [];
    try {
      return (JSON.parse(line) as Change[]).filter((change) => change.kind === kind);
    } catch {
      return [];
    }
  });
}
