import { operationsCalls, type ServiceName, type ServiceStatus } from '@pawl/contracts';
import { TransientError } from '@pawl/database';
import type { Storage } from '@pawl/event-store';
import type { Peers } from '../messaging/peers';

/** How far a service has come with its work. It is the same on every replica, since it comes from the database. */
export class StatusReader {
  /** The services whose events it consumes. */
  sources: readonly ServiceName[] = [];

  constructor(
    private readonly storage: Storage,
    private readonly peers: Peers,
  ) {}

  async read(): Promise<ServiceStatus> {
    const { log, inbox, timers } = this.storage;
    return {
      events: (await log.head()).position,
      consumers: await Promise.all(this.sources.map((source) => this.consumerOf(source))),
      parked: await inbox.countParked(),
      waitingTimers: await timers.countWaiting(),
    };
  }

  private async consumerOf(source: ServiceName): Promise<ServiceStatus['consumers'][number]> {
    const head = await this.peers.call(operationsCalls.countEvents, {}, source).catch((error: unknown) => {
      if (error instanceof TransientError) return undefined;
      throw error;
    });
    const position = await this.storage.inbox.checkpoint(source);
    return { source, position, lag: head && Math.max(0, head.events - position) };
  }
}
