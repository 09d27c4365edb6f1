import { ApiError } from '@pawl/contracts';
import { errorBody } from '@pawl/service-kit';
import type { FastifyInstance } from 'fastify';
import { setTimeout as sleep } from 'node:timers/promises';
import { callPath, LOG_READS } from './calls';

const PATIENCE_MS = 10_000;

/**
 * Keeps requests waiting until the views are built. The log is served meanwhile, because two services that start
 * together may each need the other's for their views.
 */
export function holdRequests(http: FastifyInstance, until: Promise<void>): void {
  const exempt = new Set(LOG_READS.map(callPath));
  let released = false;
  void until.then(() => (released = true));
  http.addHook('onRequest', (request, reply, done) => {
    if (released || exempt.has(request.url)) return done();
    void Promise.race([until, sleep(PATIENCE_MS, undefined, { ref: false })]).then(() => {
      if (released) done();
      else void reply.status(503).send(errorBody(new ApiError(503, 'The service is building its views.')));
    });
  });
}
