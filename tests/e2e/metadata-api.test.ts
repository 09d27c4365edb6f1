import { artifactApi, buildApi, cacheApi, cnbApi, itemApi, logApi, metaApi, runApi, runDataApi } from '@pawl/contracts';
import { startPawl, until } from '@pawl/testing';
import { promisify } from 'node:util';
import { fromBuffer, type ZipFile } from 'yauzl';

const FORK = `
shared: { image: x, steps: [work: 'true'] }
jobs:
  root: { requires: [~commit, ~pr] }
  left: { requires: [root] }
  right: { requires: [root] }
  join: { requires: [left, right] }
`;
const LIMIT = 1024 * 1024;

let pawl, pipeline;
beforeAll(async () => {
  const limits = ['LOG', 'ARTIFACT', 'CACHE', 'RUN_DATA'].map((what) => [`PAWL_${what}_LIMIT_MB`, '1']);
  // Blobs expire at a start and then hourly, so these take effect in the last test only.
  const retentions = ['LOG', 'ARTIFACT', 'CACHE'].map((what) => [`PAWL_${what}_RETENTION_DAYS`, '0.00000001']);
  pawl = await startPawl({ executor: 'none', env: Object.fromEntries([...limits, ...retentions]) });
});
// A job waits for its own earlier builds, and these tests leave theirs open.
beforeEach(async () => (pipeline = await pawl.createPipeline(FORK, { private: true })));
afterAll(() => pawl.server.stop());

const start = async (body = {}) =>
  (await pawl.api.call(runApi.start, { body: { pipelineId: pipeline.id, startFrom: '~commit', ...body } })).id;

async function take(runId, job = 'root') {
  const { id } = await until(async () =>
    Object.values<{ id: number; jobName: string; status: string }>(await pawl.builds(runId)).find(
      ({ jobName, status }) => jobName.endsWith(job) && status === 'QUEUED',
    ),
  );
  const { token } = await pawl.api.call(buildApi.token, { params: { id }, body: {} });
  const api = pawl.api.withToken(token);
  const call = (endpoint, { params = {}, ...rest } = {}) => api.call(endpoint, { params: { id, ...params }, ...rest });
  const send = (endpoint, body, { params = {}, query = {} } = {}) =>
    fetch(api.urlOf(endpoint, { params: { id, ...params }, query }), {
      method: endpoint.method,
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/octet-stream' },
      body,
      duplex: 'half',
    });
  const addArtifact = async (name, content) => {
    const { digest } = (await (await send(artifactApi.upload, content)).json()) as { digest: string };
    await call(artifactApi.record, { body: [{ name, digest }] });
  };
  const end = async (changes = {}) =>
    call(buildApi.update, { body: { status: 'SUCCESS', meta: { ...(await call(metaApi.ofBuild)), ...changes } } });
  return { id, api, call, send, addArtifact, end };
}

const cacheEntry = (scope) => ({ params: { scope }, query: { key: 'deps' } });
const refusal = (statusCode, message = '') => ({ statusCode, message: expect.stringContaining(message) });
const lines = (from, count, m = (n) => `line ${n}`) =>
  Array.from({ length: count }, (_, index) => ({ t: 1000, m: m(from + index), n: from + index }));

it('loses no key of builds that end together, and knows who wrote each', async () => {
  const runId = await start({ meta: { version: 'given' } });
  await (await take(runId)).end({ version: 'root' });
  const [left, right] = [await take(runId, 'left'), await take(runId, 'right')];
  await Promise.all([left.end({ version: 'left', from: { left: 1 } }), right.end({ from: { right: 1 } })]);

  const join = await take(runId, 'join');
  expect(await join.call(metaApi.inputs)).toMatchObject({
    meta: { version: 'left', from: { left: 1, right: 1 } },
    warnings: [],
  });
  const { keys } = await pawl.api.call(metaApi.historyOfRun, { params: { id: runId } });
  const { history } = keys.find(({ key }) => key === 'version');
  expect(history.map(({ value, writer }) => `${value} by ${writer.job ?? writer.kind}`)).toEqual([
    'given by start',
    'root by root',
    'left by left',
  ]);
  const ofJoin = await join.call(metaApi.historyOfBuild);
  expect(ofJoin.keys.find(({ key }) => key === 'from.right').writer).toMatchObject({
    kind: 'build',
    buildId: right.id,
  });
  await expect(left.call(metaApi.commit, { body: { late: 1 } })).rejects.toMatchObject(refusal(403));
  await expect(left.call(artifactApi.record, { body: [] })).rejects.toMatchObject(refusal(403));
});

it('reads a log from any line, from its end, and as a download', async () => {
  const build = await take(await start());
  const params = { id: build.id, name: 'work' };
  for (const body of [lines(0, 1500), lines(0, 1500), lines(1400, 700), lines(2100, 1)])
    await build.call(logApi.append, { params, body });
  await pawl.api.call(buildApi.update, { params, body: { status: 'ABORTED' } });
  const read = async (query) => {
    const response = await pawl.api.send(logApi.read, { params, query });
    const page = await response.json();
    return [page[0]?.n, page.length, response.headers.get('x-more-data')];
  };

  expect(await read({})).toEqual([0, 2101, 'false']);
  expect(await read({ from: 1000, pages: 1 })).toEqual([1000, 1000, 'true']);
  expect(await read({ from: 1101, pages: 1 })).toEqual([1101, 1000, 'false']);
  expect(await read({ from: 5000 })).toEqual([undefined, 0, 'false']);
  expect(await read({ sort: 'descending', pages: 1 })).toEqual([1101, 1000, 'true']);
  expect(await read({ sort: 'descending', from: 1600 })).toEqual([0, 1601, 'false']);
  const text = await pawl.api.call(logApi.read, {
    params,
    query: { type: 'download', timestamp: true, timezone: 'Asia/Tokyo' },
  });
  expect(text).toBe(
    lines(0, 2101)
      .map(({ m }) => `1970-01-01T09:00:01.000+09:00\t${m}\n`)
      .join(''),
  );
  await expect(read({ timezone: 'Nowhere' })).rejects.toMatchObject(refusal(400, 'timezone'));
});

it('serves artifacts so that they cannot script the app, singly and as a zip file', async () => {
  const build = await take(await start());
  for (const name of ['site/index.html', 'site/app.js', 'other "é".txt'])
    await build.addArtifact(name, `<script>${name}`);
  const get = (name, query = {}, api = pawl.api) =>
    api.send(artifactApi.get, { params: { id: build.id, '*': name }, query });

  expect(Object.fromEntries((await get('site/index.html')).headers)).toMatchObject({
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': expect.stringMatching(/^sandbox; default-src 'none'/),
    'x-content-type-options': 'nosniff',
  });
  expect((await get('site/app.js')).headers.get('content-type')).toBe('text/plain; charset=utf-8');
  expect((await get('other "é".txt', { type: 'download' })).headers.get('content-disposition')).toBe(
    `attachment; filename="other ___.txt"; filename*=UTF-8''other%20%22%C3%A9%22.txt`,
  );
  expect(await (await get('manifest.txt')).text()).toBe('./other "é".txt\n./site/app.js\n./site/index.html\n');
  const zip = await promisify<Buffer, ZipFile>(fromBuffer)(
    Buffer.from(await (await get('site', { dir: true })).arrayBuffer()),
  );
  expect(zip.entryCount).toBe(2);

  const outsider = await pawl.asUser('outsider');
  await expect(get('site/index.html', {}, outsider)).rejects.toMatchObject(refusal(403));
  await expect(get('absent')).rejects.toMatchObject(refusal(404));
  const named = (name) => build.call(artifactApi.record, { body: [{ name, digest: `sha256:${'0'.repeat(64)}` }] });
  await expect(named('../out')).rejects.toMatchObject(refusal(400, 'relative path'));
  await expect(named('never-sent')).rejects.toMatchObject(refusal(400, 'uploaded nothing'));
});

it("lets a pull request read its pipeline's cache, but not change it", async () => {
  const branch = await take(await start());
  await branch.send(cacheApi.set, 'trusted', cacheEntry('pipeline'));
  pipeline.repository.git('update-ref', 'refs/pull/7/head', 'HEAD');
  const pull = await take(await start({ startFrom: '~pr', prNum: 7 }));

  expect((await pull.send(cacheApi.set, 'changed', cacheEntry('pipeline'))).status).toBe(403);
  await expect(pull.call(cacheApi.remove, cacheEntry('pipeline'))).rejects.toMatchObject(refusal(403));
  expect(await pull.call(cacheApi.get, cacheEntry('pipeline'))).toBe('trusted');
  expect((await pull.send(cacheApi.set, 'own', cacheEntry('job'))).status).toBe(204);
  await expect(branch.call(cacheApi.get, cacheEntry('job'))).rejects.toMatchObject(refusal(404));

  await pawl.api.call(cacheApi.clear, {
    params: { id: pipeline.id },
    query: { scope: 'pipelines', cacheId: pipeline.id },
  });
  await expect(branch.call(cacheApi.get, cacheEntry('pipeline'))).rejects.toMatchObject(refusal(404));
  expect(await pull.call(cacheApi.get, cacheEntry('job'))).toBe('own');
});

it('gives pipelinectl data to the builds of its run only, until they end', async () => {
  const runId = await start();
  const root = await take(runId);
  await root.send(runDataApi.save, 'a key');
  await root.end();
  const from = { params: { from: root.id } };
  const left = await take(runId, 'left');
  expect(await left.call(runDataApi.load, from)).toBe('a key');
  await expect((await take(await start())).call(runDataApi.load, from)).rejects.toMatchObject(refusal(403));

  const whileRunning = left.api.asOf(new Date().toISOString());
  await left.end();
  await expect(whileRunning.call(runDataApi.load, { params: { id: left.id, from: root.id } })).rejects.toMatchObject(
    refusal(400, 'only for the present'),
  );
});

it('names the limit or the field when a build sends too much or the wrong thing', async () => {
  const build = await take(await start());
  const answerTo = async (...args: [object, unknown, object?]) => (await build.send(...args)).json();
  const unannounced = new Blob([Buffer.alloc(LIMIT + 1)]).stream();
  expect(await answerTo(cacheApi.set, unannounced, cacheEntry('event'))).toMatchObject(
    refusal(413, 'PAWL_CACHE_LIMIT_MB'),
  );
  await expect(build.call(cacheApi.get, cacheEntry('event'))).rejects.toMatchObject(refusal(404));
  await build.addArtifact('fits', Buffer.alloc(LIMIT - 1));
  expect(await answerTo(artifactApi.upload, 'xx')).toMatchObject(refusal(413, 'PAWL_ARTIFACT_LIMIT_MB'));
  await expect(build.call(runDataApi.save, { body: {} } as object)).rejects.toMatchObject(refusal(415));

  const params = { name: 'work' };
  for (const from of [0, 3])
    await build.call(logApi.append, { params, body: lines(from, 3, () => 'x'.repeat(LIMIT * 0.6)) });
  expect((await pawl.log(build.id, 'work')).slice(1)).toEqual([expect.stringContaining('PAWL_LOG_LIMIT_MB')]);

  const items = { size: { value: '1', link: 'javascript:alert(1)' } };
  await expect(build.call(itemApi.report, { body: { items } })).rejects.toMatchObject(refusal(400, 'items.size.link'));
  const deep = JSON.parse(`${'{"a":'.repeat(101)}1${'}'.repeat(101)}`);
  await expect(build.call(metaApi.commit, { body: deep })).rejects.toMatchObject(refusal(400, '100 levels'));
  await expect(build.call(cnbApi.resolve, { body: { key: 'k', step: 's', data: deep } })).rejects.toMatchObject(
    refusal(400, '100 levels'),
  );
});

it('deletes expired blobs and keeps their digests', async () => {
  const build = await take(await start());
  await build.addArtifact('report', 'old');
  await build.send(cacheApi.set, 'old', cacheEntry('job'));
  await build.call(logApi.append, { params: { name: 'work' }, body: lines(0, 1) });
  const [before] = await build.call(artifactApi.list);
  await pawl.server.restart();

  await until(async () => (await pawl.log(build.id, 'work')).length === 0);
  expect(await build.call(artifactApi.list)).toEqual([{ ...before, expired: true }]);
  await expect(build.call(artifactApi.get, { params: { '*': 'report' } })).rejects.toMatchObject(
    refusal(410, before.digest),
  );
  await expect(build.call(cacheApi.get, cacheEntry('job'))).rejects.toMatchObject(refusal(404));
});
