import type { FastifyInstance } from 'fastify';

/**
 * A service that refuses a body and closes its connection would reset the gateway's, and with it the refusal. So it
 * leaves the closing to the gateway, which hangs up as soon as it has read the answer.
 */
export function keepOpenAfterRefusal(http: FastifyInstance): void {
  http.addHook('onSend', (request, reply, _payload, done) => {
    if (!request.raw.complete) void reply.removeHeader('connection');
    done();
  });
}
