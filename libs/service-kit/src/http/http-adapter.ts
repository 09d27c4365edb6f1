import { FastifyAdapter } from '@nestjs/platform-fastify';
import { badRequest } from '@pawl/contracts';
import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Jwts } from '../security/jwts';
import { lingerAfterRefusal } from './linger-after-refusal';

const MAX_BODY_BYTES = 4 * 1024 * 1024;
const CORRELATION_HEADER = 'x-correlation-id';

export function createHttpAdapter(jwts: Jwts, trustProxy: boolean | string[]): FastifyAdapter {
  const adapter = new FastifyAdapter({
    bodyLimit: MAX_BODY_BYTES,
    routerOptions: { maxParamLength: 500, ignoreTrailingSlash: true },
    trustProxy,
    forceCloseConnections: 'idle',
    // A request that arrives on an open connection during a shutdown is still answered.
    return503OnClosing: false,
    genReqId: correlationIdOf,
    // No service has Express middleware, and its runner would see every request.
    skipMiddie: true,
  });
  const fastify = adapter.getInstance();
  fastify.decorate('jwts', jwts);
  lingerAfterRefusal(fastify);
  fastify.removeContentTypeParser('application/json');
  // Unlike Fastify's parser, this one takes an empty body, and keys such as "__proto__" as plain names.
  fastify.addContentTypeParser('application/json', { parseAs: 'string' }, (_request, text, done) => {
    let body: unknown;
    try {
      body = text === '' ? undefined : JSON.parse(text as string);
    } catch (error) {
      done(badRequest(`Invalid request payload JSON format: ${(error as Error).message}`));
      return;
    }
    done(null, body);
  });
  fastify.addContentTypeParser('application/octet-stream', (_request, stream, done) => done(null, stream));
  return adapter;
}

// It is written back to the request, so that the service behind the gateway sees the same one.
function correlationIdOf({ headers }: IncomingMessage): string {
  const given = headers[CORRELATION_HEADER];
  return (headers[CORRELATION_HEADER] =
    typeof given === 'string' && /^[\w-]{8,64}$/.test(given) ? given : randomUUID());
}
