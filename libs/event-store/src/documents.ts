import { type Database, defineTable } from '@pawl/database';
import { LRUCache } from 'lru-cache';
import { hash } from 'node:crypto';

const CACHED_CHARACTERS = 8_000_000;

export const documentsTable = defineTable<{ digest: string; json: string }>({
  name: 'documents',
  key: ['digest'],
  columns: { digest: 'text', json: 'text' },
});

const digestOfJson = (json: string): string => `sha256:${hash('sha256', json)}`;

export function digestOf(document: unknown): string {
  return digestOfJson(JSON.stringify(document));
}

/** Immutable JSON values that events name by digest: plans, files, metadata. What it returns is shared; never change it. */
export class Documents {
  private readonly cache = new LRUCache<string, { value: unknown }>({ maxSize: CACHED_CHARACTERS });

  constructor(
    private readonly database: Database,
    private readonly fetchFrom: (owner: string, digest: string) => Promise<string | undefined>,
  ) {}

  async put(document: unknown): Promise<string> {
    const json = JSON.stringify(document);
    const digest = digestOfJson(json);
    if (!this.cache.has(digest)) await this.database.table(documentsTable).insertNew({ digest, json });
    return digest;
  }

  /** A document of another service, its `owner`, is fetched once and then kept here too. */
  async get<T>(digest: string, owner?: string): Promise<T> {
    const cached = this.cache.get(digest);
    if (cached) return cached.value as T;
    const json = (await this.json(digest)) ?? (owner === undefined ? undefined : await this.copyFrom(owner, digest));
    if (json === undefined) throw new Error(`The document ${digest} does not exist.`);
    const value = JSON.parse(json) as T;
    this.database.afterCommit(() => this.cache.set(digest, { value }, { size: json.length }));
    return value;
  }

  async json(digest: string): Promise<string | undefined> {
    return (await this.database.table(documentsTable).findOne({ digest }))?.json;
  }

  private async copyFrom(owner: string, digest: string): Promise<string | undefined> {
    const json = await this.fetchFrom(owner, digest);
    if (json === undefined) return undefined;
    if (digestOfJson(json) !== digest) throw new Error(`${owner} answered with a document that is not ${digest}.`);
    await this.database.table(documentsTable).insertNew({ digest, json });
    return json;
  }
}
