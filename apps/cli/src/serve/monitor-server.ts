import type { Monitor, WatchedService } from '@pawl/service-kit';
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Metrics } from './metrics';

/** Health and metrics, on a port of their own that needs no token and is never the public one. */
export class MonitorServer implements Monitor {
  phase: 'starting' | 'serving' | 'stopping' = 'starting';
  private readonly services: WatchedService[] = [];
  private readonly metrics = new Metrics();
  private readonly server = createServer(({ url = '' }, response) => {
    this.answer(url.split('?')[0], response).catch((error: Error) => verdict(response, error.message));
  });

  watch(service: WatchedService): void {
    this.services.push(service);
    this.metrics.watch(service);
  }

  async listen(host: string, port: number): Promise<number> {
    // It must not keep a process alive that has failed to start.
    await once(this.server.listen(port, host).unref(), 'listening');
    return (this.server.address() as AddressInfo).port;
  }

  close(): void {
    this.server.close().closeAllConnections();
  }

  private async answer(path: string | undefined, response: ServerResponse): Promise<void> {
    if (path === '/livez') return verdict(response, this.whyDead());
    if (path === '/readyz') return verdict(response, await this.whyNotReady());
    if (path !== '/metrics') return void response.writeHead(404).end('Try /livez, /readyz or /metrics.\n');
    const text = await this.metrics.scrape();
    response.writeHead(200, { 'content-type': this.metrics.contentType }).end(text);
  }

  /** Only what a restart can mend. */
  private whyDead(): string | undefined {
    const dead = this.services.find(({ transport }) => transport.consumerIsDead?.());
    return dead && `The consumer of ${dead.name} is dead.`;
  }

  private async whyNotReady(): Promise<string | undefined> {
    if (this.phase !== 'serving') return `Pawl is ${this.phase}.`;
    for (const { storage } of this.services) await storage.database.query('select 1');
    return this.whyDead();
  }
}

function verdict(response: ServerResponse, problem: string | undefined): void {
  response.writeHead(problem ? 503 : 200, { 'content-type': 'text/plain; charset=utf-8' }).end(`${problem ?? 'OK'}\n`);
}
