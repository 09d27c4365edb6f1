import { ApiError } from '@pawl/contracts';
import type { FastifyRequest } from 'fastify';
import { Readable } from 'node:stream';

export interface Allowance {
  bytes: number;
  /** What the caller is told when it sends more. */
  refusal: string;
}

/** The bytes of a request's body, up to an allowance. */
export function uploadOf({ body, headers }: FastifyRequest, allowance: Allowance): AsyncIterable<Buffer> {
  if (!(body instanceof Readable)) throw new ApiError(415, 'Send the content as application/octet-stream');
  if (Number(headers['content-length']) > allowance.bytes) throw new ApiError(413, allowance.refusal);
  return read(body, allowance);
}

async function* read(body: Readable, allowance: Allowance): AsyncIterable<Buffer> {
  let bytes = 0;
  try {
    // Destroying the request would cut the connection before the caller has heard why.
    for await (const chunk of body.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      if (bytes > allowance.bytes) throw new ApiError(413, allowance.refusal);
      yield chunk;
    }
  } catch (error) {
    throw error instanceof ApiError ? error : new ApiError(400, 'The upload broke off');
  } finally {
    body.resume();
  }
}
