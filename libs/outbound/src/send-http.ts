import { ReceiverError } from './receiver-error';
import { oneLine, truncate } from './text';

const TIMEOUT_MS = 15_000;
const MAX_REPLY_BYTES = 2 * 1024 * 1024;
const MAX_RETRY_AFTER_MS = 24 * 60 * 60_000;

export interface Reply {
  ok: boolean;
  status: number;
  headers: Headers;
  text: string;
  /** Undefined unless the body is JSON. */
  json: unknown;
}

interface Request {
  method: string;
  headers: Record<string, string>;
  /** JSON. */
  body?: string;
  signal?: AbortSignal;
}

/** Throws only if no reply came. It follows no redirect, which would take the request's token to another address. */
export async function sendHttp(url: string, { headers, signal, ...request }: Request): Promise<Reply> {
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(), TIMEOUT_MS);
  try {
    const response = await fetch(url, {
      ...request,
      headers: { 'user-agent': 'Pawl', 'content-type': 'application/json; charset=utf-8', ...headers },
      redirect: 'manual',
      signal: signal ? AbortSignal.any([signal, timeout.signal]) : timeout.signal,
    });
    const text = await beginningOf(response);
    return { ok: response.ok, status: response.status, headers: response.headers, text, json: parse(text) };
  } catch (error) {
    if (timeout.signal.aborted) throw new ReceiverError(`No answer within ${TIMEOUT_MS / 1000} seconds`, true);
    // Not the error's message: it may quote the URL or a header.
    const { cause, name } = error as Error & { cause?: { code?: string } };
    throw new ReceiverError(`Cannot be reached (${cause?.code ?? name})`, true);
  } finally {
    clearTimeout(timer);
  }
}

/** What a reply other than success means, by the rules of HTTP. */
export function errorOf({ status, headers, text }: Reply, now = Date.now()): ReceiverError {
  const message = `HTTP ${status}${text.trim() ? `: ${truncate(oneLine(text), 300)}` : ''}`;
  const retryAfterMs = retryAfterOf(headers.get('retry-after')?.trim() ?? '', now);
  const temporary = status >= 500 || [408, 425, 429].includes(status) || retryAfterMs !== undefined;
  return new ReceiverError(message, temporary, retryAfterMs);
}

function retryAfterOf(header: string, now: number): number | undefined {
  const wait = /^\d+(\.\d+)?$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return Number.isNaN(wait) ? undefined : Math.min(Math.max(Math.ceil(wait), 0), MAX_RETRY_AFTER_MS);
}

async function beginningOf({ body }: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    chunks.push(chunk);
    bytes += chunk.length;
    if (bytes > MAX_REPLY_BYTES) break;
  }
  return Buffer.concat(chunks).toString();
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
