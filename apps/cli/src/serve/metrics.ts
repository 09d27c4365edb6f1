import type { WatchedService } from '@pawl/service-kit';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

/** The Prometheus metrics of the services in this process. */
export class Metrics {
  private readonly lasting = new Registry();
  private readonly services: WatchedService[] = [];
  private readonly requests = new Histogram({
    name: 'pawl_http_request_seconds',
    help: 'How long requests took, long polls included.',
    labelNames: ['service', 'method', 'route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers: [this.lasting],
  });
  readonly contentType = this.lasting.contentType;

  constructor() {
    collectDefaultMetrics({ register: this.lasting, eventLoopMonitoringPrecision: 100 });
  }

  watch(service: WatchedService): void {
    this.services.push(service);
    service.http.addHook('onResponse', ({ method, routeOptions }, reply, done) => {
      const labels = { service: service.name, method, route: routeOptions.url ?? 'other', status: reply.statusCode };
      this.requests.observe(labels, reply.elapsedTime / 1000);
      done();
    });
  }

  /** What cannot be read at the moment is left out, rather than shown stale. */
  async scrape(): Promise<string> {
    const snapshot = new Registry();
    const consumed = new Counter({
      name: 'pawl_consumed_events_total',
      help: "Events that this process consumed, from the broker or from their owner's log.",
      labelNames: ['service', 'via'],
      registers: [snapshot],
    });
    for (const service of this.services) {
      for (const [via, count] of Object.entries(service.storage.inbox.consumed))
        consumed.inc({ service: service.name, via }, count);
      await readGauges(service, snapshot).catch((error: unknown) => service.report(error, 'reading the metrics'));
    }
    return Registry.merge([this.lasting, snapshot]).metrics();
  }
}

async function readGauges(watched: WatchedService, snapshot: Registry): Promise<void> {
  const set = (name: string, help: string, value: number | boolean | undefined, more = {}): void => {
    if (value === undefined) return;
    const labels = { service: watched.name, ...more };
    const gauge =
      (snapshot.getSingleMetric(name) as Gauge | undefined) ??
      new Gauge({ name, help, labelNames: Object.keys(labels), registers: [snapshot] });
    gauge.set(labels, Number(value));
  };

  const { events, consumers, parked, waitingTimers } = await watched.status.read();
  set('pawl_log_events', "The length of the service's log.", events);
  set('pawl_parked_messages', 'Events that wait for an operator.', parked);
  set('pawl_waiting_timers', 'Timers that are overdue or being retried.', waitingTimers);
  for (const { source, lag } of consumers)
    set('pawl_consumer_lag_events', "Events in the source's log that are not consumed yet.", lag, { source });

  const broker = await watched.transport.brokerStatus?.();
  set('pawl_kafka_consuming', 'Whether this process is in its consumer group.', broker?.consuming);
  set('pawl_unpublished_events', 'Sealed events that are not on Kafka yet.', broker?.unpublished);
  for (const gauge of watched.gauges) set(gauge.name, gauge.help, await gauge.read(watched.storage.database));
}
