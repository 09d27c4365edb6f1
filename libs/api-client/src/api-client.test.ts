import { authApi, roleApi } from '@pawl/contracts';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { ApiClient } from './api-client';

const received = [];
// A proxy whose Pawl is away.
const server = createServer((request, response) => {
  received.push(`${request.method} ${request.url}`);
  response.writeHead(502, '').end('<html></html>');
});
let api;

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  api = new ApiClient(`http://127.0.0.1:${server.address().port}`);
});
beforeEach(() => void received.splice(0));
afterAll(() => void server.close().closeAllConnections());

it.each(['..', '.', ''])('sends nothing for the name "%s", which would address another route', async (username) => {
  const revoking = api.call(roleApi.revoke, { params: { id: 7, username } });
  await expect(revoking).rejects.toThrow(`"username" cannot be "${username}"`);
  expect(received).toEqual([]);
});

it('keeps a name with slashes in its own segment', async () => {
  await api.call(roleApi.revoke, { params: { id: 7, username: '../..' } }).catch(() => undefined);
  expect(received).toEqual(['DELETE /v4/pipelines/7/roles/..%2F..']);
});

it('names the address and the status of an error that has no words', async () => {
  await expect(api.call(authApi.whoAmI, {})).rejects.toMatchObject({
    statusCode: 502,
    message: `${api.origin} answered 502`,
  });
});
