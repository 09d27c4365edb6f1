import { EventPattern, MessagePattern } from '@nestjs/microservices';
import type { Call, SealedEvent, ServiceName } from '@pawl/contracts';
import type { Fact } from '@pawl/decider';

type Decorator<Handler> = <Method extends Handler>(
  target: object,
  key: string,
  descriptor: TypedPropertyDescriptor<Method>,
) => void;

export const eventPattern = (source: string, type: string): string => `${source}/${type}`;

/**
 * Subscribes to another service's events. The method runs in the transaction that records the event as consumed, so
 * it only writes to the database; slow work and calls to the outside belong in a timer that it sets.
 */
export function OnEvent<Type extends string>(
  source: ServiceName,
  type: Type,
): <E extends Fact & { type: Type }>(
  target: object,
  key: string,
  descriptor: TypedPropertyDescriptor<(event: SealedEvent<E>) => Promise<void>>,
) => void {
  return EventPattern(eventPattern(source, type));
}

/** Answers a call from another service. */
export function Answers<Request, Response>(
  call: Call<Request, Response>,
): Decorator<(request: Request) => Promise<Response>> {
  return MessagePattern(call.name);
}
