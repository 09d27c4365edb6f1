import type { Database } from '@pawl/database';
import type { NetworkMember, Transport } from '../messaging/network';
import type { StatusReader } from './status-reader';

/** A figure of a service's own for Prometheus, read from its database at each scrape. */
export interface Gauge {
  readonly name: `pawl_${string}`;
  readonly help: string;
  read(database: Database): Promise<number>;
}

export interface WatchedService extends NetworkMember {
  readonly transport: Transport;
  readonly status: StatusReader;
  readonly gauges: readonly Gauge[];
}

/** Reports on the services of this process to whoever runs it. */
export interface Monitor {
  watch(service: WatchedService): void;
}
