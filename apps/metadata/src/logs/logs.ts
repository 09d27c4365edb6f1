import { Injectable } from '@nestjs/common';
import { BlobStore } from '@pawl/blob-store';
import type { LogLine } from '@pawl/contracts';
import { Database, defineTable, type Table } from '@pawl/database';
import { Settings } from '@pawl/service-kit';
import { hash } from 'node:crypto';
import { json } from 'node:stream/consumers';
import { limits, MEGABYTE } from '../settings';

const CHUNKS_PER_QUERY = 100;
const CHUNKS_READ_AHEAD = 4;

export interface LogKey {
  buildId: number;
  step: string;
}

interface Chunk extends LogKey {
  /** It holds the lines from `first` up to, but not including, `next`. */
  first: number;
  next: number;
  /** The size of the log's text up to the end of this chunk. */
  bytesSoFar: number;
  storedAt: number;
}

export const logChunksTable = defineTable<Chunk>({
  name: 'log_chunks',
  key: ['buildId', 'step', 'first'],
  columns: {
    buildId: 'integer',
    step: 'text',
    first: 'integer',
    next: 'integer',
    bytesSoFar: 'integer',
    storedAt: 'integer',
  },
  indexes: [['storedAt']],
});

// Both ends are in the name, so that two different batches can never share a blob.
const blobOf = ({ buildId, step, first, next }: Chunk): string =>
  `logs/${buildId}/${hash('sha256', step).slice(0, 16)}-${first}-${next}`;

/** A step's log is a row of blobs with an index, so any part of it costs the same however long it is. */
@Injectable()
export class Logs {
  constructor(
    private readonly database: Database,
    private readonly blobs: BlobStore,
    private readonly settings: Settings,
  ) {}

  /** Lines that the log has passed already are left out, which makes a repeated request harmless. */
  async append(key: LogKey, sent: LogLine[]): Promise<void> {
    const megabytes = this.settings.get(limits.log);
    const last = await this.chunks.findOne(key, { first: 'desc' });
    let bytesSoFar = last?.bytesSoFar ?? 0;
    const lines: LogLine[] = [];
    for (const line of sent) {
      if (bytesSoFar > megabytes * MEGABYTE) break;
      if (line.n < (last?.next ?? 0)) continue;
      bytesSoFar += Buffer.byteLength(line.m) + 1;
      const notice = `The log ends here: a step may write ${megabytes} MB (${limits.log.variable}).`;
      lines.push(bytesSoFar > megabytes * MEGABYTE ? { ...line, m: notice } : line);
    }
    const first = lines[0]?.n;
    if (first === undefined) return;
    const chunk = { ...key, first, next: first + lines.length, bytesSoFar, storedAt: Date.now() };
    await this.blobs.put(blobOf(chunk), JSON.stringify(lines));
    await this.chunks.insertNew(chunk);
  }

  /** Batches of lines from `from` to the end. */
  async *forwards(key: LogKey, from = 0): AsyncIterable<LogLine[]> {
    const start = await this.chunks.findOne({ ...key, first: { lte: from } }, { first: 'desc' });
    for (let gte = start && start.next > from ? start.first : from; ;) {
      const where = { ...key, first: { gte } };
      const chunks = await this.chunks.find({ where, orderBy: { first: 'asc' }, limit: CHUNKS_PER_QUERY });
      for await (const lines of this.read(chunks)) yield lines.filter(({ n }) => n >= from);
      if (chunks.length < CHUNKS_PER_QUERY) return;
      gte = (chunks.at(-1) as Chunk).next;
    }
  }

  /** Batches of lines from `from`, or from the end, back to the start. Each batch is in that order too. */
  async *backwards(key: LogKey, from = Number.MAX_SAFE_INTEGER): AsyncIterable<LogLine[]> {
    for (let lte = from; ;) {
      const where = { ...key, first: { lte } };
      const chunks = await this.chunks.find({ where, orderBy: { first: 'desc' }, limit: CHUNKS_PER_QUERY });
      for await (const lines of this.read(chunks)) yield lines.filter(({ n }) => n <= from).reverse();
      if (chunks.length < CHUNKS_PER_QUERY) return;
      lte = (chunks.at(-1) as Chunk).first - 1;
    }
  }

  /** Deletes some of what was stored before `cutoff`, and says whether there may be more. */
  async expire(cutoff: number): Promise<boolean> {
    const chunks = await this.chunks.find({ where: { storedAt: { lt: cutoff } }, limit: CHUNKS_PER_QUERY });
    for (const chunk of chunks) {
      await this.blobs.delete(blobOf(chunk));
      await this.chunks.delete({ buildId: chunk.buildId, step: chunk.step, first: chunk.first });
    }
    return chunks.length === CHUNKS_PER_QUERY;
  }

  private get chunks(): Table<Chunk> {
    return this.database.table(logChunksTable);
  }

  /** The first chunk comes alone, since it is all that a tail needs. */
  private async *read(chunks: Chunk[]): AsyncIterable<LogLine[]> {
    const linesOf = async (chunk: Chunk): Promise<LogLine[]> => {
      const content = await this.blobs.get(blobOf(chunk));
      return content ? ((await json(content)) as LogLine[]) : [];
    };
    for (let start = 0, count = 1; start < chunks.length; start += count, count = CHUNKS_READ_AHEAD)
      yield* await Promise.all(chunks.slice(start, start + count).map(linesOf));
  }
}
