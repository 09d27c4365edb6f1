import { until } from '@pawl/testing';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { forward } from './forward';
import { Upstream } from './upstream';

const servers = [];
afterEach(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));

async function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  servers.push(server);
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

async function deadReplica() {
  const url = await serve(undefined);
  await once(servers.pop().close(), 'close');
  return url;
}

function gatewayTo(...urls) {
  const upstream = new Upstream('workflow', urls);
  return serve((request, response) => forward(upstream, request, response));
}

it('passes over a dead replica without losing the body, and keeps the host', async () => {
  const echo = await serve(async (request, response) => response.end(`${request.headers.host} ${await text(request)}`));
  const gateway = await gatewayTo(await deadReplica(), echo);
  for (const body of ['one', 'two'.repeat(500_000)])
    expect(await (await fetch(gateway, { method: 'PUT', body })).text()).toBe(`${new URL(gateway).host} ${body}`);
});

it('answers 503 with the name of a service that has no replica left', async () => {
  const response = await fetch(await gatewayTo(await deadReplica()));
  expect([response.status, (await response.json()).message]).toEqual([
    503,
    'The service workflow is not available (ECONNREFUSED).',
  ]);
});

it('repeats a read that a replica dropped, but never a write', async () => {
  const seen = [];
  const dropping = await serve((request) => (seen.push(request.method), request.destroy()));
  const working = await serve((_request, response) => response.end());
  expect((await fetch(await gatewayTo(dropping, working))).status).toBe(200);
  expect((await fetch(await gatewayTo(dropping, working), { method: 'POST' })).status).toBe(503);
  expect(seen).toEqual(['GET', 'POST']);
});

it('passes server-sent events as they come, and hangs up when the reader does', async () => {
  let stream;
  const service = await serve((_request, response) => {
    stream = response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.flushHeaders();
  });
  const reader = (await fetch(await gatewayTo(service))).body.getReader();
  stream.write('data: one\n\n');
  expect(Buffer.from((await reader.read()).value).toString()).toBe('data: one\n\n');
  await reader.cancel();
  await until(() => stream.destroyed);
});

it('ends a long poll at the service when its caller leaves', async () => {
  let waiting;
  const gateway = await gatewayTo(await serve((request, response) => (request.resume(), (waiting = response))));
  const leave = new AbortController();
  const poll = fetch(gateway, { method: 'POST', body: '{}', signal: leave.signal });
  await until(() => waiting);
  leave.abort();
  await expect(poll).rejects.toMatchObject({ name: 'AbortError' });
  await until(() => waiting.destroyed);
});

it('does not let an answer that was cut off pass for a whole one', async () => {
  let answer;
  const response = await fetch(await gatewayTo(await serve((_request, started) => (answer = started).write('half'))));
  answer.destroy();
  await expect(response.text()).rejects.toMatchObject({ message: 'terminated' });
});

it('passes on the refusal of a large body', async () => {
  const gateway = await gatewayTo(await serve((_request, response) => response.writeHead(413).end('too large')));
  for (let attempt = 0; attempt < 10; attempt += 1) {
    const response = await fetch(gateway, { method: 'PUT', body: Buffer.alloc(20_000_000) });
    expect([response.status, await response.text()]).toEqual([413, 'too large']);
  }
});
