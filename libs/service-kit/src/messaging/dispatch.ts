import type { Server } from '@nestjs/microservices';
import type { ServiceName } from '@pawl/contracts';
import type { Subscriber, View } from '@pawl/event-store';
import { isObservable, lastValueFrom } from 'rxjs';
import { eventPattern } from './decorators';

type Handlers = Pick<Server, 'getHandlers'>;

/** Runs the handler of a pattern. A failing Nest handler gives an erroring Observable instead of rejecting. */
export async function invoke(server: Handlers, pattern: string, payload: unknown): Promise<unknown> {
  const handler = server.getHandlers().get(pattern);
  if (!handler) throw new Error(`Nothing handles ${pattern}.`);
  const result: unknown = await handler(payload);
  return isObservable(result) ? lastValueFrom(result, { defaultValue: undefined }) : result;
}

export function subscriberOf(server: Handlers): Subscriber {
  return (source, event) => {
    const pattern = eventPattern(source, event.type);
    return server.getHandlers().has(pattern) ? (invoke(server, pattern, event) as Promise<void>) : undefined;
  };
}

/** The services whose events a handler or a view needs. */
export function sourcesOf(server: Handlers, views: readonly View[]): ServiceName[] {
  const ofHandlers = [...server.getHandlers()]
    .filter(([, handler]) => handler.isEventHandler)
    .map(([pattern]) => pattern.split('/')[0]);
  const sources = new Set([...ofHandlers, ...views.map((view) => view.source)]);
  sources.delete(undefined);
  return [...sources] as ServiceName[];
}
