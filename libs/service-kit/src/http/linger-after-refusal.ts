import type { FastifyInstance } from 'fastify';

const LINGER_MS = 30_000;

/**
 * To close a connection whose body is still arriving resets it, and the caller may never read the refusal. So the rest
 * of the body is thrown away, for a while.
 */
export function lingerAfterRefusal(http: FastifyInstance): void {
  http.addHook('onSend', ({ raw: request }, reply, _payload, done) => {
    if (reply.statusCode >= 400 && !request.complete) {
      void reply.removeHeader('connection');
      const { socket } = reply.raw;
      const cut = setTimeout(() => socket?.destroy(), LINGER_MS).unref();
      request.once('end', () => clearTimeout(cut)).resume();
    }
    done();
  });
}
