import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';

const SILENCE_MS = 120_000;
const MAX_DELAY_MS = 2000;
// Long enough for a server to restart under a running build.
const PERSIST_MS = 60_000;

export class HttpError extends Error {
  constructor(
    message: string,
    /** Absent if no answer came. */
    readonly status?: number,
  ) {
    super(message);
  }
}

export interface HttpRequest {
  method?: string;
  headers: Record<string, string>;
  json?: unknown;
  /** It is opened again for each attempt. */
  upload?: { size: number; open(): Readable };
  /** Repeats the request while the server is away, for up to a minute. */
  persist?: boolean;
}

export async function textOf(response: IncomingMessage): Promise<string> {
  let text = '';
  for await (const chunk of response.setEncoding('utf8')) text += chunk as string;
  return text;
}

export async function jsonOf<T>(response: IncomingMessage): Promise<T> {
  return JSON.parse(await textOf(response)) as T;
}

/** Sends a request and lets `read` take the answer. It uses node:http because loading `fetch` takes as long as Node's start. */
export async function exchange<T>(
  url: string,
  request: HttpRequest,
  read: (response: IncomingMessage) => Promise<T>,
): Promise<T> {
  const deadline = Date.now() + (request.persist ? PERSIST_MS : 0);
  for (let delay = 50; ; delay = Math.min(delay * 2, MAX_DELAY_MS)) {
    try {
      return await read(await send(url, request));
    } catch (error) {
      if (!isTemporary(error) || Date.now() >= deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, delay));
    }
  }
}

function isTemporary(error: unknown): boolean {
  if (error instanceof HttpError) return [undefined, 429, 502, 503, 504].includes(error.status);
  return (error as NodeJS.ErrnoException).code === 'ECONNRESET';
}

async function send(url: string, { method = 'GET', headers, json, upload }: HttpRequest): Promise<IncomingMessage> {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) throw new Error(`"${url}" is not an http or https address.`);
  const { origin, protocol } = new URL(url);
  const client = protocol === 'https:' ? await import('node:https') : await import('node:http');
  const content = upload
    ? { 'content-type': 'application/octet-stream', 'content-length': upload.size }
    : json !== undefined && { 'content-type': 'application/json' };
  const outgoing = client.request(url, { method, headers: { ...headers, ...content }, timeout: SILENCE_MS });
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    outgoing.on('response', resolve);
    outgoing.on('timeout', () => outgoing.destroy(new Error('no answer in time')));
    outgoing.on('error', ({ code, message }: NodeJS.ErrnoException) =>
      reject(new HttpError(`${origin} cannot be reached (${code ?? message}).`)),
    );
    if (!upload) return void outgoing.end(json === undefined ? undefined : JSON.stringify(json));
    const fail = (error: Error): void => {
      reject(error);
      outgoing.destroy();
    };
    let sent = 0;
    const source = upload.open().on('error', fail);
    source.on('data', (chunk: Buffer) => (sent += chunk.length));
    source.on('end', () => sent < upload.size && fail(new Error('The file shrank while it was being sent.')));
    outgoing.on('close', () => source.destroy());
    source.pipe(outgoing);
  });
  const status = response.statusCode ?? 0;
  if (status < 300) return response;
  const { message } = await jsonOf<{ message?: unknown }>(response).catch(() => ({ message: undefined }));
  outgoing.destroy();
  throw new HttpError(typeof message === 'string' ? message : `${origin} answered ${status}.`, status);
}
