import { specify } from '@pawl/decider';
import { delivery, recordFailure, recordSuccess, redeliver } from './delivery.decider';

const given = specify(delivery);
const requested = { type: 'DeliveryRequested', deliveryId: 1 };
const failed = (retryAt) => ({
  type: 'DeliveryAttemptFailed',
  deliveryId: 1,
  error: 'down',
  ...(retryAt && { retryAt }),
});
const again = { type: 'RedeliveryRequested', deliveryId: 1 };
const delivered = { type: 'DeliverySucceeded', deliveryId: 1 };
const failure = { deliveryId: 1, error: 'down', temporary: true, delaysMs: [10, 100], now: 1000 };

describe('a failed attempt', () => {
  it('waits longer each time', () =>
    given([requested, failed(1)])
      .when(recordFailure, failure)
      .thenEvents(failed(1100)));

  it('waits as long as the receiver asks', () =>
    given([requested])
      .when(recordFailure, { ...failure, retryAfterMs: 5000 })
      .thenEvents(failed(6000)));

  it('is the last when the waits are used up', () =>
    given([requested, failed(1), failed(2)])
      .when(recordFailure, failure)
      .thenEvents(failed()));

  it('is the last when the refusal is for good', () =>
    given([requested])
      .when(recordFailure, { ...failure, temporary: false })
      .thenEvents(failed()));

  it('starts from the shortest wait after a redelivery', () =>
    given([requested, failed(1), failed(2), failed(), again])
      .when(recordFailure, failure)
      .thenEvents(failed(1010)));

  it('does not undo a success', () => given([requested, delivered]).when(recordFailure, failure).thenNothing());
});

it('records a success once', () => given([requested, delivered]).when(recordSuccess, { deliveryId: 1 }).thenNothing());

describe('sending again', () => {
  it('is allowed after a success', () =>
    given([requested, delivered]).when(redeliver, { deliveryId: 1 }).thenEvents(again));

  it('is refused while the first attempt is under way', () =>
    given([requested]).when(redeliver, { deliveryId: 1 }).thenRefused('first-attempt-pending', {}));

  it('never puts an old status over a newer one', () =>
    given([requested, failed()]).when(redeliver, { deliveryId: 1, newer: 2 }).thenRefused('outdated', { by: 2 }));
});
