import type { DeliveryEvent, DeliveryRequested, DeliveryState } from '@pawl/contracts';
import { accept, type Aggregate, type Decision, refuse, type Refusal } from '@pawl/decider';

export interface Delivery {
  readonly state?: DeliveryState;
  /** Since it was last requested. */
  readonly failures: number;
}

interface Command {
  deliveryId: number;
}

export const delivery: Aggregate<Delivery, DeliveryEvent> = {
  category: 'delivery',
  initial: { failures: 0 },
  evolve(current, event) {
    switch (event.type) {
      case 'DeliveryRequested':
      case 'RedeliveryRequested':
        return { state: 'pending', failures: 0 };
      case 'DeliveryAttemptFailed':
        return { state: event.retryAt === undefined ? 'failed' : 'pending', failures: current.failures + 1 };
      case 'DeliverySucceeded':
        return { ...current, state: 'delivered' };
      case 'DeliverySuperseded':
        return { ...current, state: 'superseded' };
    }
  },
};

/** With a `problem` it fails at once, and can be sent by hand when that is mended. */
export function requestDelivery(
  { problem, ...request }: Omit<DeliveryRequested, 'type'> & { problem?: string },
  { state }: Delivery,
): Decision<DeliveryEvent, never> {
  if (state) return accept();
  const requested = { type: 'DeliveryRequested' as const, ...request };
  if (problem === undefined) return accept(requested);
  return accept<DeliveryEvent>(requested, {
    type: 'DeliveryAttemptFailed',
    deliveryId: request.deliveryId,
    error: problem,
  });
}

export function recordSuccess(
  command: Command & { receipt?: string },
  { state }: Delivery,
): Decision<DeliveryEvent, never> {
  return state === 'pending' ? accept({ type: 'DeliverySucceeded', ...command }) : accept();
}

interface RecordFailure extends Command {
  error: string;
  temporary: boolean;
  retryAfterMs?: number;
  /** The wait after the first failure, the second, and so on. When they are used up, it has failed. */
  delaysMs: readonly number[];
  now: number;
}

export function recordFailure(command: RecordFailure, { state, failures }: Delivery): Decision<DeliveryEvent, never> {
  if (state !== 'pending') return accept();
  const { deliveryId, error, temporary, retryAfterMs = 0, delaysMs, now } = command;
  const delay = temporary ? delaysMs[failures] : undefined;
  const retry = delay === undefined ? {} : { retryAt: Math.ceil(now + Math.max(delay, retryAfterMs)) };
  return accept({ type: 'DeliveryAttemptFailed', deliveryId, error, ...retry });
}

export function supersede(command: Command & { by: number }, { state }: Delivery): Decision<DeliveryEvent, never> {
  return state === 'pending' ? accept({ type: 'DeliverySuperseded', ...command }) : accept();
}

type CannotRedeliver = Refusal<'outdated', { by: number }> | Refusal<'first-attempt-pending'>;

export function redeliver(
  { deliveryId, newer }: Command & { newer?: number },
  { state, failures }: Delivery,
): Decision<DeliveryEvent, CannotRedeliver> {
  if (newer !== undefined) return refuse('outdated', { by: newer });
  if (state === 'pending' && failures === 0) return refuse('first-attempt-pending');
  return accept({ type: 'RedeliveryRequested', deliveryId });
}
