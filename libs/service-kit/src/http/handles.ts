import { HttpCode, Req, RequestMapping, RequestMethod, Res } from '@nestjs/common';
import {
  actorOf,
  badRequest,
  type Endpoint,
  forbidden,
  momentSchema,
  type Parsed,
  type Principal,
  type ResponseOf,
  scopesOf,
  supportsAsOf,
  unauthorized,
} from '@pawl/contracts';
import { withCause } from '@pawl/event-store';
import type { FastifyReply, FastifyRequest } from 'fastify';
import * as z from 'zod';
import type { Jwts } from '../security/jwts';

declare module 'fastify' {
  interface FastifyInstance {
    jwts: Jwts;
  }
}

export interface Input<E extends Endpoint> {
  readonly caller: Principal;
  readonly params: Parsed<E, 'params'>;
  readonly query: Parsed<E, 'query'>;
  readonly body: Parsed<E, 'body'>;
  readonly request: FastifyRequest;
  /** For headers and the status. The handler's result is the body. */
  readonly reply: FastifyReply;
}

type Handler<E extends Endpoint> = (input: Input<E>) => ResponseOf<E> | Promise<ResponseOf<E>>;

/** Makes a controller's method the route of an endpoint. It runs only for an allowed caller with valid input. */
export function Handles<E extends Endpoint>(endpoint: E) {
  return <Method extends Handler<E>>(
    target: object,
    key: string,
    descriptor: TypedPropertyDescriptor<Method>,
  ): void => {
    const handler = descriptor.value as Method;
    const route: PropertyDescriptor = descriptor;
    route.value = function (this: object, request: FastifyRequest, reply: FastifyReply) {
      const caller = admit(endpoint, request);
      const { asOf, query } = splitAsOf(endpoint, request.query as Record<string, unknown>);
      const input = {
        caller,
        params: parse(endpoint.params, request.params, 'params'),
        query: parse(endpoint.query, query, 'query'),
        body: parse(endpoint.body, request.body ?? {}, 'payload'),
        request,
        reply,
      } as Input<E>;
      return withCause({ actor: actorOf(caller), correlationId: request.id, asOf }, () => handler.call(this, input));
    };
    const path = [endpoint.path, ...(endpoint.aliases ?? [])];
    RequestMapping({ method: RequestMethod[endpoint.method], path })(target, key, route);
    HttpCode(endpoint.status ?? 200)(target, key, route);
    Req()(target, key, 0);
    Res({ passthrough: true })(target, key, 1);
  };
}

function admit({ allow, method, guests }: Endpoint, request: FastifyRequest): Principal {
  const token = /^Bearer (\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
  if (allow.includes('public')) {
    try {
      return token ? request.server.jwts.verify(token) : { kind: 'anonymous' };
    } catch {
      return { kind: 'anonymous' };
    }
  }
  if (!token) throw unauthorized('Missing authentication');
  const caller = request.server.jwts.verify(token);
  const scopes = scopesOf(caller);
  const barsGuests = (allow.includes('user') || allow.includes('admin')) && (method !== 'GET' || guests === false);
  if (allow.some((scope) => scopes.includes(scope)) && !(barsGuests && caller.kind === 'guest')) return caller;
  const need = { selection: allow, forbidden: barsGuests ? ['guest'] : undefined };
  throw forbidden('Insufficient scope', { got: scopes, need: [need] });
}

const asOfQuery = z.object({ asOf: momentSchema });

function splitAsOf(endpoint: Endpoint, query: Record<string, unknown>): { asOf?: string; query: object } {
  if (query['asOf'] === undefined) return { query };
  if (!supportsAsOf(endpoint)) throw badRequest('This route answers only for the present, so it takes no "asOf"');
  const { asOf, ...rest } = query;
  return { ...(parse(asOfQuery, { asOf }, 'query') as { asOf: string }), query: rest };
}

function parse(schema: z.ZodType | undefined, value: unknown, part: string): unknown {
  const result = schema?.safeParse(value);
  if (!result?.error) return result?.data;
  const problems = result.error.issues.map(({ path, message }) =>
    path.length > 0 ? `"${path.join('.')}": ${message}` : message,
  );
  throw badRequest(`Invalid request ${part} input: ${problems.slice(0, 10).join('; ')}`);
}
