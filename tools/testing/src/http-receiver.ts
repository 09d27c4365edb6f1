import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

export interface ReceivedRequest {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  bytes: Buffer;
  /** The body, if it is JSON. */
  json: unknown;
  time: number;
}

export interface Answer {
  status?: number;
  headers?: Record<string, string>;
  /** Sent as JSON, unless it is a buffer. */
  body?: unknown;
}

export interface HttpReceiver {
  url: string;
  received: ReceivedRequest[];
  stop(): Promise<void>;
}

/** An HTTP server on loopback that keeps what it gets. */
export async function startHttpReceiver(
  answer: (request: ReceivedRequest) => Answer | undefined | Promise<Answer | undefined> = () => ({}),
): Promise<HttpReceiver> {
  const received: ReceivedRequest[] = [];
  const server = createServer((incoming, response) => {
    const respond = async (): Promise<void> => {
      const { method = '', url = '', headers } = incoming;
      const bytes = await buffer(incoming);
      const json: unknown =
        headers['content-type']?.includes('json') && bytes.length > 0 ? JSON.parse(bytes.toString()) : undefined;
      const request = { method, url, headers, bytes, json, time: Date.now() };
      received.push(request);
      const { status = 200, headers: replyHeaders, body = {} } = (await answer(request)) ?? {};
      response.writeHead(status, replyHeaders).end(Buffer.isBuffer(body) ? body : JSON.stringify(body));
    };
    respond().catch((error: Error) => response.destroy(error));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    received,
    async stop() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
