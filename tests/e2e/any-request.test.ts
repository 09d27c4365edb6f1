import { allEndpoints } from '@pawl/contracts';
import { startMailServer, startPawl, until } from '@pawl/testing';
import fc from 'fast-check';
import { connect } from 'node:net';
import { anything, valuesOf } from './any-request/values-of';
import { World } from './route-table/world';

const REQUESTS_PER_ROUTE = 12;

let mail, pawl, world;
beforeAll(async () => {
  mail = await startMailServer();
  pawl = await startPawl({ executor: 'none', env: { PAWL_SMTP_URL: mail.url } });
  world = await World.create(pawl);
});
afterAll(async () => {
  await pawl.server.stop();
  await mail.stop();
});

const encode = (value) =>
  encodeURIComponent((typeof value === 'string' ? value : JSON.stringify(value)).toWellFormed());

function requestsFor({ parameters = [], requestBody }) {
  const inQuery = parameters.filter((parameter) => parameter.in === 'query');
  const value = ({ name, schema, required }) =>
    fc.option(
      valuesOf(schema).map((each) => `${name}=${encode(each)}`),
      { freq: required ? 50 : 2 },
    );
  const schema = requestBody?.content['application/json']?.schema;
  return fc.record({
    // One request in three has an odd value in its path.
    oddSegment: fc.oneof(fc.constant(undefined), fc.constant(undefined), anything),
    query: fc.tuple(...inQuery.map(value)).map((pairs) => pairs.filter(Boolean).join('&')),
    body: schema ? valuesOf(schema) : fc.constant(undefined),
  });
}

it('answers no request generated from its OpenAPI document with a 500', async () => {
  const { paths } = JSON.parse((await world.send('nobody', 'GET', '/v4/openapi.json')).text);
  const operations = new Map(
    Object.entries(paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => [`${method} ${path.replace(/\{[^}]+\}/g, '?')}`, operation]),
    ),
  );
  const failures = [];
  const statuses = new Set();
  const byMethod = ['GET', 'POST', 'PUT', 'DELETE'].flatMap((method) =>
    allEndpoints.filter((endpoint) => endpoint.method === method),
  );
  // The requests change the world, so everything that they name is made first.
  const realPaths = [];
  for (const { method, path } of byMethod) realPaths.push(await world.pathOf(method, path));

  for (const [seed, { method, path, allow }] of byMethod.entries()) {
    const operation = operations.get(`${method.toLowerCase()} ${path.replace(/:\w+|\*/g, '?')}`);
    const caller = allow.includes('user') || allow.includes('admin') ? 'admin' : 'build';
    // These wait on purpose.
    if (/\/(claims|lease)$/.test(path)) continue;
    const real = realPaths[seed].split('/');
    const variable = path.split('/').findLastIndex((segment) => /^[:*]/.test(segment));

    for (const { oddSegment, query, body } of fc.sample(requestsFor(operation), {
      seed,
      numRuns: REQUESTS_PER_ROUTE,
    })) {
      const url = `${(oddSegment === undefined || variable < 0 ? real : real.with(variable, encode(oddSegment))).join('/')}?${query}`;
      const { status } = await world.send(caller, method, url, { body });
      statuses.add(status);
      if (status >= 500) failures.push(`${status} for ${method} ${url} ${JSON.stringify(body)}`);
    }
  }
  expect(failures).toEqual([]);
  expect([...statuses]).toEqual(expect.arrayContaining([200, 201, 204, 400, 404]));
  expect(pawl.server.output()).not.toContain('now parked');
}, 600_000);

it('refuses a body past the limit with a 413, and one that is not JSON with a 400', async () => {
  expect(
    (await world.send('admin', 'POST', '/v4/validator', { body: { yaml: 'x'.repeat(5 * 1024 * 1024) } })).status,
  ).toBe(413);
  const broken = await fetch(`${world.url}/v4/validator`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{',
  });
  expect(broken.status).toBe(400);
});

it('lets a caller finish sending a body that it has refused', async () => {
  const { hostname, port } = new URL(world.url);
  const socket = connect(Number(port), hostname).setEncoding('utf8');
  let [received, failure] = ['', undefined];
  socket.on('data', (text) => (received += text)).on('error', (error) => (failure = error));
  const size = 5 * 1024 * 1024;
  const headers = `host: pawl\r\ncontent-type: application/json\r\ncontent-length: ${size}`;
  socket.write(`POST /v4/validator HTTP/1.1\r\n${headers}\r\n\r\n `);
  await until(() => received.startsWith('HTTP/1.1 413'));

  socket.write(`${' '.repeat(size - 1)}GET /v4/status HTTP/1.1\r\nhost: pawl\r\nconnection: close\r\n\r\n`);
  await until(() => socket.closed);
  expect([failure, received.includes('HTTP/1.1 200')]).toEqual([undefined, true]);
});
