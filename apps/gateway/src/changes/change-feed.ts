import { Injectable } from '@nestjs/common';
import { subjectsOf } from '@pawl/audit';
import {
  type Changes,
  overviewCalls,
  type Principal,
  sealCalls,
  serviceCalls,
  type ServiceName,
} from '@pawl/contracts';
import { Peers } from '@pawl/service-kit';
import { LRUCache } from 'lru-cache';
import { type Cursor, FOLLOWED } from './cursor';

export const POLL_MS = 250;

/** Beyond this many events of one log, it is cheaper for a page to read everything again. */
const LONGEST_GAP = 500;

interface Span {
  service: ServiceName;
  after: number;
  limit: number;
}

/** Reads the logs for all streams of this replica. Streams that are in step share each read. */
@Injectable()
export class ChangeFeed {
  private readonly heads = new LRUCache<ServiceName, number>({
    max: FOLLOWED.length,
    ttl: POLL_MS,
    fetchMethod: async (service) => (await this.peers.call(sealCalls.head, {}, service)).position,
  });

  private readonly spans = new LRUCache<string, string[], Span>({
    max: 200,
    ignoreFetchAbort: true,
    fetchMethod: async (_key, _stale, { context: { service, ...range } }) => [
      ...new Set((await this.peers.call(serviceCalls.readLog, range, service)).flatMap(subjectsOf)),
    ],
  });

  constructor(private readonly peers: Peers) {}

  /** What has changed for the caller since `from`, and the cursor to ask with next. */
  async since(from: Cursor | undefined, caller: Principal): Promise<{ cursor: Cursor; changes: Changes }> {
    // A service that is down keeps its place, and the others go on.
    const heads = await Promise.all(FOLLOWED.map((service) => this.heads.fetch(service).catch(() => undefined)));
    const cursor = heads.map((head, index) => head ?? from?.[index] ?? 0);
    const spans = FOLLOWED.map((service, index) => {
      const after = from?.[index] ?? 0;
      return { service, after, limit: (cursor[index] ?? 0) - after };
    });
    if (!from || spans.some(({ limit }) => limit < 0 || limit > LONGEST_GAP))
      return { cursor, changes: { subjects: [], everything: true } };

    const read = spans
      .filter(({ limit }) => limit > 0)
      .map((span) => this.spans.forceFetch(JSON.stringify(span), { context: span }));
    const subjects = [...new Set((await Promise.all(read)).flat())];
    return { cursor, changes: { subjects: await this.readable(caller, subjects) } };
  }

  private async readable(caller: Principal, subjects: string[]): Promise<string[]> {
    if (subjects.length === 0) return [];
    const templates = subjects.filter((subject) => subject.startsWith('template:'));
    return [...templates, ...(await this.peers.call(overviewCalls.readableSubjects, { caller, subjects }))];
  }
}
