import type { FastifyReply } from 'fastify';

/** Bounds the requests that wait for something, and ends them all when the service stops. */
export class Deadlines {
  private readonly open = new Set<AbortController>();
  private stopping = false;

  /** Aborts after `milliseconds`, when the caller hangs up, or at shutdown. */
  for(reply: FastifyReply, milliseconds: number): AbortSignal {
    if (this.stopping) return AbortSignal.abort();
    const controller = new AbortController();
    const end = (): void => {
      clearTimeout(timer);
      this.open.delete(controller);
      controller.abort();
    };
    const timer = setTimeout(end, milliseconds);
    reply.raw.once('close', end);
    this.open.add(controller);
    return controller.signal;
  }

  expireAll(): void {
    this.stopping = true;
    for (const controller of this.open) controller.abort();
  }
}
