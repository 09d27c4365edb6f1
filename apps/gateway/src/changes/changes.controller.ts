import { Controller, StreamableFile } from '@nestjs/common';
import { changesApi as api, type Principal } from '@pawl/contracts';
import { Deadlines, Handles, type Input, Logger } from '@pawl/service-kit';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { ChangeFeed, POLL_MS } from './change-feed';
import { type Cursor, formatCursor, parseCursor } from './cursor';

/** A browser then connects again, so its session is checked anew, and no proxy's idle timeout is reached. */
const STREAM_MS = 45_000;
const RECONNECT_MS = 500;

@Controller()
export class ChangesController {
  constructor(
    private readonly feed: ChangeFeed,
    private readonly deadlines: Deadlines,
    private readonly logger: Logger,
  ) {}

  @Handles(api.follow)
  follow({ caller, query, request, reply }: Input<typeof api.follow>): StreamableFile {
    const from = parseCursor(request.headers['last-event-id'] ?? query.after);
    void reply.headers({ 'cache-control': 'no-store, no-transform', 'x-accel-buffering': 'no' });
    const messages = this.messages(caller, from, this.deadlines.for(reply, STREAM_MS));
    return new StreamableFile(Readable.from(messages, { objectMode: false }), { type: 'text/event-stream' });
  }

  private async *messages(caller: Principal, from: Cursor | undefined, signal: AbortSignal): AsyncIterable<string> {
    yield `retry: ${RECONNECT_MS}\n\n`;
    let cursor = from;
    while (!signal.aborted) {
      try {
        const next = await this.feed.since(cursor, caller);
        cursor = next.cursor;
        if (next.changes.everything || next.changes.subjects.length > 0)
          yield `id: ${formatCursor(cursor)}\ndata: ${JSON.stringify(next.changes)}\n\n`;
      } catch (error) {
        // The cursor has not moved, so the next turn asks for the same events.
        this.logger.debug({ err: error }, 'reading changes failed');
      }
      await sleep(POLL_MS);
    }
    // A caller who may read none of the latest events must not fall ever further behind.
    if (cursor) yield `id: ${formatCursor(cursor)}\ndata: {"subjects":[]}\n\n`;
  }
}
