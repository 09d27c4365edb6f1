import { authApi, buildApi, pipelineApi, secretApi } from '@pawl/contracts';
import { runCommand, startPawl, temporaryFolder, type TestPawl, until } from '@pawl/testing';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

let pawl: TestPawl;
let dataDirectory: string;
let id: number;

beforeAll(async () => {
  const env = { PAWL_ANONYMOUS_RATE_LIMIT: '1', PAWL_TRUST_PROXY: '127.0.0.1', PAWL_BUILD_TOKEN_GRACE_SECONDS: '3' };
  pawl = await startPawl({ executor: 'none', env });
  dataDirectory = (pawl.server as unknown as { dataDirectory: string }).dataDirectory;
  ({ id } = await pawl.createPipeline(
    'jobs:\n  main: {image: none, requires: [~commit], secrets: [KEY, FILE], steps: [a: b]}\n',
  ));
});
afterAll(() => pawl.server.stop());

const cliAs = (token, args, input?) =>
  runCommand('pawl', args, { env: { PAWL_URL: pawl.server.url, PAWL_TOKEN: token }, input });
const printed = async (...args) => {
  const { code, stdout, stderr } = await pawl.cli(...args.map(String));
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout.trim();
};
const startBuild = async () => {
  const run = await pawl.start(id);
  return until(async () => (await pawl.builds(run.id))['main']?.id);
};
const storedBytes = () =>
  readdirSync(dataDirectory)
    .filter((name) => name.includes('.db'))
    .map((name) => readFileSync(path.join(dataDirectory, name), 'latin1'))
    .join('');

it('sets a user up, and stores no token', async () => {
  await printed('user', 'add', 'Ada', '--role', 'limited');
  const token = await printed('token', 'create', 'a-named-token', '--user', 'ada', '--days', '7');
  expect((await cliAs(token, ['user', 'whoami'])).stdout).toBe('ada (limited)\n');
  expect(storedBytes()).toContain('a-named-token');
  expect(storedBytes()).not.toContain(token.slice(5));

  await printed('pipeline', 'set', id, '--private');
  expect((await cliAs(token, ['pipeline', 'list', '--json'])).stdout).toBe('[]\n');
  await printed('role', 'grant', id, 'ada', 'push');
  expect(await printed('role', 'list', id)).toBe('USER   ROLE\nada    push\nadmin  admin');
  expect((await cliAs(token, ['pipeline', 'disable', `${id}`, 'main'])).stdout).toBe('Job main is disabled\n');
  await printed('pipeline', 'enable', id, 'main');

  const [{ id: tokenId }] = JSON.parse(await printed('token', 'list', '--user', 'ada', '--json'));
  await printed('token', 'revoke', tokenId);
  expect(await cliAs(token, ['pipeline', 'list'])).toMatchObject({ code: 1, stderr: 'pawl: Bad token\n' });
});

it('takes a secret from standard input or a file, and stores it encrypted', async () => {
  const folder = temporaryFolder({ key: 'line one\r\nzwölf\n', binary: new Uint8Array([0xff, 0xfe]) });
  await cliAs(pawl.adminToken, ['secret', 'set', `${id}`, 'KEY'], 'piped-value\n');
  await printed('secret', 'set', id, 'FILE', '--file', path.join(folder, 'key'));
  await printed('secret', 'set', id, 'KEY', '--keep-value', '--allow-in-pr');
  expect(await pawl.cli('secret', 'set', `${id}`, 'BINARY', '--file', path.join(folder, 'binary'))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('is not UTF-8 text'),
  });

  const buildId = await startBuild();
  expect(await (await pawl.asBuild(buildId)).call(secretApi.ofBuild, { params: { id: buildId } })).toMatchObject([
    { name: 'FILE', value: 'line one\r\nzwölf\n', allowInPR: false },
    { name: 'KEY', value: 'piped-value', allowInPR: true },
  ]);
  expect(storedBytes()).not.toMatch(/piped-value|line one/);
  await pawl.api.call(buildApi.update, { params: { id: buildId }, body: { status: 'ABORTED' } });
});

it('refuses to keep the value of a secret and to read one', async () => {
  const file = path.join(temporaryFolder({ key: 'new' }), 'key');
  expect(await pawl.cli('secret', 'set', `${id}`, 'KEY', '--keep-value', '--file', file)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/--keep-value.* cannot be used with .*--file/),
  });
});

it('gives an ended build no secrets, and ends its token after the grace', async () => {
  const params = { id: await startBuild() };
  const build = await pawl.asBuild(params.id);
  await expect(build.call(authApi.token, {})).rejects.toThrow('cannot be renewed');
  await build.call(buildApi.update, { params, body: { status: 'SUCCESS' } });
  await expect(build.call(secretApi.ofBuild, { params })).rejects.toThrow('ended');
  const refusal = await until(() =>
    build.call(pipelineApi.get, { params: { id } }).then(
      () => false,
      (error) => error,
    ),
  );
  expect(refusal.message).toBe(`The token of build ${params.id} ended with the build`);
});

it('answers 429 to an address over its limit, and to nobody else', async () => {
  const from = (address, headers = {}) =>
    fetch(`${pawl.server.url}/v4/auth/me`, { headers: { 'x-forwarded-for': address, ...headers } });
  const answers = await Promise.all(Array.from({ length: 40 }, () => from('192.0.2.1')));
  expect(answers.filter(({ ok }) => ok).length).toBeGreaterThanOrEqual(5);
  const refused = answers.find(({ status }) => status === 429);
  expect(refused?.headers.get('retry-after')).toBe('1');
  expect(await refused?.json()).toMatchObject({ message: '192.0.2.1 is over the limit of 1 requests a second' });
  expect((await from('192.0.2.2')).status).toBe(200);
  expect((await from('192.0.2.1', { authorization: `Bearer ${pawl.adminToken}` })).status).toBe(200);
});
