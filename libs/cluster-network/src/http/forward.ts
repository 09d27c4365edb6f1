import { ApiError } from '@pawl/contracts';
import { errorBody } from '@pawl/service-kit';
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { Upstream } from './upstream';

// They describe one connection, or what this server has answered already. Node frames each body anew.
const OF_THE_CONNECTION = new Set(['connection', 'keep-alive', 'proxy-connection', 'te', 'upgrade', 'expect']);

function endToEnd(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  return Object.fromEntries(
    Object.entries(headers).filter(([name, value]) => value !== undefined && !OF_THE_CONNECTION.has(name)),
  );
}

/** Streams a request to a service and its answer back, for as long as both ends keep it open. */
export async function forward(upstream: Upstream, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const { method, url: path, headers } = request;
  const hasBody = 'transfer-encoding' in headers || Number(headers['content-length'] ?? 0) > 0;
  const left = new AbortController();
  if (response.destroyed) return;
  response.once('close', () => {
    if (!response.writableFinished || !request.complete) left.abort();
  });

  try {
    const answer = await upstream.send({
      method,
      path,
      headers: endToEnd(headers),
      signal: left.signal,
      repeatable: !hasBody && (method === 'GET' || method === 'HEAD'),
      write(outgoing) {
        if (!hasBody) return void outgoing.end();
        // A service that refuses a body stops reading it, and the caller must still get to read the refusal.
        request.pipe(outgoing).once('close', () => request.resume());
      },
    });
    const { 'transfer-encoding': framing, ...answerHeaders } = endToEnd(answer.headers);
    response.writeHead(answer.statusCode ?? 502, answerHeaders);
    // An event stream may stay silent for a while after its headers.
    if (framing) response.flushHeaders();
    // `pipeline` would make and throw away an AbortError for every answer.
    answer.once('error', () => response.destroy()).pipe(response);
  } catch (error) {
    if (response.headersSent) return void response.destroy();
    response.writeHead(503, { 'content-type': 'application/json', 'retry-after': '1' });
    response.end(JSON.stringify(errorBody(new ApiError(503, (error as Error).message))));
  }
}
