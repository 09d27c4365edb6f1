import { type CustomTransportStrategy, Server } from '@nestjs/microservices';
import type { ServiceName } from '@pawl/contracts';
import { BATCHING, WorkLoop } from '@pawl/event-store';
import { sourcesOf } from './dispatch';
import type { NetworkMember } from './network';

const POLL_MS = 2000;

/** Follows the other services' sealed logs from durable checkpoints. Their sealers wake it. */
export class InProcessTransport extends Server implements CustomTransportStrategy {
  private readonly loops: WorkLoop[] = [];

  constructor(
    private readonly member: NetworkMember,
    private readonly onSealed: (source: ServiceName, listener: () => void) => void,
  ) {
    super();
  }

  listen(ready: () => void): void {
    const { storage, views, report } = this.member;
    for (const source of sourcesOf(this, views)) {
      const catchUp = (): Promise<void> => storage.inbox.catchUp(source);
      const loop = new WorkLoop(`following ${source}`, POLL_MS, catchUp, report, BATCHING);
      this.onSealed(source, () => loop.wake());
      loop.start();
      this.loops.push(loop);
    }
    ready();
  }

  async close(): Promise<void> {
    await Promise.all(this.loops.map((loop) => loop.stop()));
  }

  on(): never {
    throw new Error('The in-process transport has no connection to watch.');
  }

  unwrap(): never {
    throw new Error('The in-process transport has no client.');
  }
}
