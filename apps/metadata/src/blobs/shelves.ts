import { Injectable, type OnModuleInit } from '@nestjs/common';
import { BlobStore } from '@pawl/blob-store';
import { Database, defineTable, type Where } from '@pawl/database';
import { defineTimer, Timers } from '@pawl/event-store';
import { createHash, randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';

const HOUR_MS = 3_600_000;
const BATCH = 200;

export interface Shelf {
  kind: 'artifacts' | 'caches' | 'run-data';
  /** Such as a build's id. It is part of the blobs' keys, so it never holds users' text. */
  owner: string;
}

export interface ShelvedBlob extends Shelf {
  name: string;
  blob: string;
  size: number;
  digest: string;
  usedAt: number;
  /** What it takes besides the key to decrypt the blob. */
  seal?: string;
}

export const shelvedBlobsTable = defineTable<ShelvedBlob>({
  name: 'shelved_blobs',
  key: ['kind', 'owner', 'name'],
  columns: {
    kind: 'text',
    owner: 'text',
    name: 'text',
    blob: 'text',
    size: 'integer',
    digest: 'text',
    usedAt: 'integer',
    seal: 'text',
  },
  indexes: [['kind', 'usedAt']],
});

const discardTimer = defineTimer<string>('discard-blob');

/**
 * Blobs by name. A blob is never overwritten, and one that no row names has a timer that deletes it, so a crash leaves
 * neither a half-written blob under a name nor a forgotten one.
 */
@Injectable()
export class Shelves implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly blobs: BlobStore,
    private readonly timers: Timers,
  ) {}

  onModuleInit(): void {
    this.timers.handle(discardTimer, (blob) => this.blobs.delete(blob));
  }

  /** `label` is asked for the name when all the content has been read. */
  async put(
    shelf: Shelf,
    content: AsyncIterable<Buffer>,
    label: (digest: string) => Pick<ShelvedBlob, 'name' | 'seal'>,
  ): Promise<ShelvedBlob> {
    const blob = `${shelf.kind}/${shelf.owner}/${randomUUID()}`;
    const hash = createHash('sha256');
    let size = 0;
    async function* measured(): AsyncIterable<Buffer> {
      for await (const chunk of content) {
        hash.update(chunk);
        size += chunk.length;
        yield chunk;
      }
    }
    await this.timers.set(discardTimer, blob, blob, Date.now() + 24 * HOUR_MS);
    await this.blobs.put(blob, measured());
    const digest = `sha256:${hash.digest('hex')}`;
    const row = { ...shelf, ...label(digest), blob, size, digest, usedAt: Date.now() };
    await this.database.transaction(async () => {
      await this.database.lock(`${shelf.kind}/${shelf.owner}/${row.name}`);
      const replaced = await this.find(shelf, row.name);
      // Whoever has just looked the old one up gets time to open it.
      if (replaced) await this.timers.set(discardTimer, replaced.blob, replaced.blob, Date.now() + 60_000);
      await this.database.table(shelvedBlobsTable).put(row);
      await this.timers.cancel(discardTimer, blob);
    });
    return row;
  }

  find(shelf: Shelf, name: string): Promise<ShelvedBlob | undefined> {
    return this.database.table(shelvedBlobsTable).findOne({ ...shelf, name });
  }

  list(shelf: Shelf): Promise<ShelvedBlob[]> {
    return this.database.table(shelvedBlobsTable).find({ where: shelf });
  }

  async usage({ kind, owner }: Shelf): Promise<{ count: number; bytes: number }> {
    const [row] = await this.database.query<{ count: unknown; bytes: unknown }>(
      'select count(*) as count, sum("size") as bytes from "shelved_blobs" where "kind" = ? and "owner" = ?',
      [kind, owner],
    );
    return { count: Number(row?.count), bytes: Number(row?.bytes ?? 0) };
  }

  open({ blob }: ShelvedBlob): Promise<Readable | undefined> {
    return this.blobs.get(blob);
  }

  async markUsed({ kind, owner, name }: ShelvedBlob): Promise<void> {
    await this.database.table(shelvedBlobsTable).update({ kind, owner, name }, { usedAt: Date.now() });
  }

  async remove(where: Where<ShelvedBlob>): Promise<void> {
    const table = this.database.table(shelvedBlobsTable);
    const removeBatch = async (): Promise<number> => {
      const rows = await table.find({ where, limit: BATCH });
      for (const { kind, owner, name, blob } of rows) {
        await table.delete({ kind, owner, name, blob });
        await this.timers.set(discardTimer, blob, blob);
      }
      return rows.length;
    };
    while ((await this.database.transaction(removeBatch)) === BATCH);
  }
}
