/** Well below what a Kafka broker takes by default, so that no event can block the relay. */
export const MAX_EVENT_BYTES = 256 * 1024;

export class EventTooLargeError extends Error {
  constructor(type: string, bytes: number) {
    super(`${type} would take ${bytes} bytes, and an event may take ${MAX_EVENT_BYTES}`);
  }
}
