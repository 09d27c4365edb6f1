import { ApiError, serviceCalls } from '@pawl/contracts';
import { TransientError } from '@pawl/database';
import { type Cause, currentCause, withCause } from '@pawl/event-store';
import { asApiError, invoke, type Keyring, type NetworkMember, type Transport } from '@pawl/service-kit';
import { createSigner, createVerifier } from 'fast-jwt';
import { LRUCache } from 'lru-cache';
import { json } from 'node:stream/consumers';
import type { Upstream } from './upstream';

const MAX_CALL_BYTES = 64 * 1024 * 1024;
const TOKEN_MS = 5 * 60_000;
const READ_TIMEOUT_MS = 30_000;
const TIMEOUT_MS = 15 * 60_000;

export const callPath = (name: string): string => `/internal/calls/${encodeURIComponent(name)}`;

/** They read what never changes, so they are quick, safe to repeat, and need no view. */
export const LOG_READS = [serviceCalls.readLog.name, serviceCalls.readDocument.name];

interface Question {
  request: unknown;
  cause?: Cause;
}

interface Answer {
  result?: unknown;
  failure?:
    | { kind: 'refused'; statusCode: number; message: string; data?: unknown }
    | { kind: 'transient' | 'bug'; message: string };
}

/** Calls between services, over HTTP. A short-lived token under a key of its own shows that the caller is one. */
export class Calls {
  /** By the service that they are for. */
  private readonly tokens: LRUCache<string, string>;
  private readonly verify: (token: string) => { aud?: string };

  constructor(keyring: Keyring) {
    const key = keyring.key('calls');
    const sign = createSigner({ key, algorithm: 'HS256', expiresIn: TOKEN_MS });
    this.tokens = new LRUCache({ max: 10, ttl: TOKEN_MS / 10, memoMethod: (aud) => sign({ aud }) });
    this.verify = createVerifier({ key, algorithms: ['HS256'], requiredClaims: ['exp'], cache: 100 });
  }

  async ask(upstream: Upstream, name: string, request: unknown): Promise<unknown> {
    const body = JSON.stringify({ request, cause: currentCause() } satisfies Question);
    const isRead = LOG_READS.includes(name);
    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(), isRead ? READ_TIMEOUT_MS : TIMEOUT_MS);
    try {
      const response = await upstream.send({
        method: 'POST',
        path: callPath(name),
        headers: { authorization: this.tokens.memo(upstream.service), 'content-type': 'application/json' },
        signal: timeout.signal,
        repeatable: isRead,
        write: (outgoing) => outgoing.end(body),
      });
      const answer = (await json(response).catch((error: unknown) => {
        throw upstream.unavailable(error);
      })) as Answer & { message?: string };
      if (response.statusCode !== 200)
        throw upstream.unavailable({ message: answer.message ?? response.statusMessage });
      return resultOf(answer, `${upstream.service} failed to answer ${name}`);
    } finally {
      clearTimeout(timer);
    }
  }

  answer({ name: service, http, report }: NetworkMember, transport: Transport): void {
    http.post<{ Params: { name: string }; Body: Question }>(
      `${callPath('')}:name`,
      {
        bodyLimit: MAX_CALL_BYTES,
        onRequest: async ({ headers }, reply) => {
          if (this.audienceOf(headers.authorization) === service) return;
          const message = 'only a service with the same PAWL_SECRET and the right address may call';
          await reply.status(401).send({ statusCode: 401, error: 'Unauthorized', message });
        },
      },
      ({ params: { name }, body: { request, cause } }) => {
        const attempt = async (): Promise<Answer> => {
          try {
            // During an upgrade, a caller may be newer than the replica that it reaches.
            if (transport.getHandlers().get(name)?.isEventHandler !== false)
              throw new TransientError(`This release of ${service} does not answer ${name}.`);
            return { result: await invoke(transport, name, request) };
          } catch (error) {
            const failure = failureOf(error);
            if (failure?.kind === 'bug') report(error, `answering ${name}`);
            return { failure };
          }
        };
        return cause ? withCause(cause, attempt) : attempt();
      },
    );
  }

  private audienceOf(token = ''): string | undefined {
    try {
      return this.verify(token).aud;
    } catch {
      return undefined;
    }
  }
}

function failureOf(error: unknown): Answer['failure'] {
  if (error instanceof TransientError) return { kind: 'transient', message: error.message };
  const known = asApiError(error);
  return known
    ? { kind: 'refused', statusCode: known.statusCode, message: known.message, data: known.data }
    : { kind: 'bug', message: String(error) };
}

function resultOf({ result, failure }: Answer, context: string): unknown {
  if (!failure) return result;
  if (failure.kind === 'refused') throw new ApiError(failure.statusCode, failure.message, failure.data);
  throw failure.kind === 'transient'
    ? new TransientError(failure.message)
    : new Error(`${context}: ${failure.message}`);
}
