import { listen } from './listen';
import type { MonitorServer } from './monitor-server';
import type { ServeOptions } from './serve-command';

export async function startMonitor({ host, monitorPort }: ServeOptions): Promise<MonitorServer | undefined> {
  if (monitorPort === undefined) return undefined;
  const monitor = new (await import('./monitor-server')).MonitorServer();
  await listen(monitor, host, monitorPort, '--monitor-port');
  return monitor;
}
