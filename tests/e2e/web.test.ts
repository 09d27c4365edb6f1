import { inspectionApi, overviewApi, runApi } from '@pawl/contracts';
import { startPawl, until } from '@pawl/testing';

const FILE = `jobs:
  main: { image: node, requires: [~commit], steps: [one: echo] }
  next: { image: node, requires: [main], steps: [one: echo] }
`;

let pawl;
const streams = [];

beforeAll(async () => {
  pawl = await startPawl({ executor: 'none' });
});
afterEach(() => streams.splice(0).forEach((stream) => stream.abort()));
afterAll(() => pawl.server.stop());

/** Gives the list that the stream's events are added to. */
async function follow(token, lastEventId, url = pawl.server.url) {
  const stream = new AbortController();
  streams.push(stream);
  const headers = { authorization: `Bearer ${token}`, ...(lastEventId && { 'last-event-id': lastEventId }) };
  const response = await fetch(`${url}/v4/changes`, { headers, signal: stream.signal });
  expect(response.headers.get('content-type')).toBe('text/event-stream');
  const events = [];
  const read = async () => {
    let text = '';
    for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
      const messages = (text + chunk).split('\n\n');
      text = messages.pop();
      for (const [, id, data] of messages.join('\n').matchAll(/^id: (.*)\ndata: (.*)$/gm))
        events.push({ id, ...JSON.parse(data) });
    }
  };
  read().catch(() => undefined);
  return events;
}

const subjectsIn = (events) => events.flatMap(({ subjects }) => subjects);

describe('the stream of changes', () => {
  it('names only what the caller may read', async () => {
    const [ofAdmin, ofMember] = [await follow(pawl.adminToken), await follow(await pawl.userToken('member'))];
    await until(() => ofAdmin[0]?.everything && ofMember[0]?.everything);
    const hidden = await pawl.createPipeline(FILE, { private: true });
    const hiddenRun = await pawl.start(hidden.id);
    const open = await pawl.createPipeline(FILE);
    const run = await pawl.start(open.id);
    const build = `build:${(await pawl.buildOf(run.id, 'main')).id}`;

    await until(() => subjectsIn(ofAdmin).includes(`run:${hiddenRun.id}`) && subjectsIn(ofMember).includes(build));
    expect(new Set(subjectsIn(ofMember))).toEqual(new Set([`pipeline:${open.id}`, `run:${run.id}`, build]));
  });

  it('resumes from an id, whichever gateway takes the connection', async () => {
    const first = await follow(pawl.adminToken);
    const { id: lastEventId } = await until(() => first[0]);
    const { id } = await pawl.createPipeline(FILE);
    await until(() => subjectsIn(first).includes(`pipeline:${id}`));
    for (const { url } of pawl.server.cluster?.replicasOf('gateway') ?? [pawl.server]) {
      const resumed = await follow(pawl.adminToken, lastEventId, url);
      await until(() => subjectsIn(resumed).includes(`pipeline:${id}`));
      expect(resumed.filter(({ everything }) => everything)).toEqual([]);
    }
  });

  it.each(['nonsense', '999999.0.0.0'])('says that everything may have changed after the id %s', async (id) => {
    const events = await follow(pawl.adminToken, id);
    expect(await until(() => events[0])).toMatchObject({ everything: true });
  });
});

describe("the app's files", () => {
  const get = (path, headers) => fetch(pawl.server.url + path, { headers });

  it('answer for every page, under a policy that allows no inline script and no other host', async () => {
    const page = await get('/pipelines/1/builds/2');
    const policy = page.headers.get('content-security-policy');
    expect(policy).toMatch(/^default-src 'none'; script-src 'self';/);
    expect(policy).not.toMatch(/unsafe|http|\*/);
    const html = await page.text();
    expect(html).toContain(/nonce-([^']+)/.exec(policy)[1]);

    const script = /src="([^"]+)"/.exec(html)[1];
    const [plain, compressed] = [await get(script, { 'accept-encoding': 'identity' }), await get(script)];
    expect(compressed.headers.get('content-encoding')).toBe('gzip');
    expect(await compressed.text()).toBe(await plain.text());
  });

  it.each([
    ['/v4/nothing', 'text/html', 'application/json'],
    ['/nothing', 'text/html', 'text/html'],
    ['/nothing', '*/*', 'application/json'],
    ['/assets/nothing.js', '*/*', 'application/json'],
    ['/assets/..%2F..%2Fserver.js', '*/*', 'application/json'],
  ])('give a 404 for %s, asked for as %s', async (path, accept, type) => {
    const answer = await get(path, { accept });
    expect([answer.status, answer.headers.get('content-type')]).toEqual([404, expect.stringContaining(type)]);
  });
});

describe('the routes for pages', () => {
  it('give the recent runs of readable pipelines only', async () => {
    const [hidden, open] = [await pawl.createPipeline(FILE, { private: true }), await pawl.createPipeline(FILE)];
    const [hiddenRun, run] = [await pawl.start(hidden.id), await pawl.start(open.id)];
    await Promise.all([pawl.buildOf(hiddenRun.id, 'main'), pawl.buildOf(run.id, 'main')]);
    const member = await pawl.asUser('onlooker');
    expect(await member.call(overviewApi.recentRuns, { query: { pipelineIds: [hidden.id, open.id] } })).toMatchObject([
      { id: run.id },
    ]);
    expect(
      await member.call(overviewApi.results, { params: { id: open.id }, query: { runIds: [hiddenRun.id, run.id] } }),
    ).toMatchObject([{ runId: run.id, job: 'main' }]);
  });

  it('explain a build from the file that its run read, also after a restart with the recorded plan', async () => {
    const { id, repository } = await pawl.createPipeline({
      'screwdriver.yaml': Buffer.from(`\ufeff${FILE}`, 'utf16le'),
    });
    const first = await pawl.start(id);
    await pawl.buildOf(first.id, 'main');
    repository.commit({ 'screwdriver.yaml': FILE.replaceAll('node', 'python') });
    const restart = await pawl.api.call(runApi.start, {
      body: { parentEventId: first.id, startFrom: 'next', recordedPlan: true },
    });
    const { values, files } = await pawl.api.call(overviewApi.configuration, {
      params: { id: (await pawl.buildOf(restart.id, 'next')).id },
    });
    expect(values.find(({ field }) => field === 'image')).toMatchObject({
      value: 'node',
      origin: { kind: 'file', line: 3 },
    });
    expect(files).toEqual([{ name: 'screwdriver.yaml', text: FILE }]);
  });

  it.each([
    ['screwdriver', FILE],
    ['cnb', 'main:\n  push:\n    - stages: [echo]\n'],
    [
      'job-template',
      "name: a/b\nversion: '1.0'\ndescription: d\nmaintainer: m@example.com\nconfig: { image: node, steps: [a: b] }",
    ],
  ])('tell a %s file by its content', async (kind, yaml) => {
    expect(await pawl.api.call(inspectionApi.inspect, { body: { yaml } })).toMatchObject({ kind, diagnostics: [] });
  });

  it('answer a template that is not YAML with diagnostics', async () => {
    const { diagnostics } = await pawl.api.call(inspectionApi.inspect, {
      body: { yaml: 'a: [', kind: 'job-template' },
    });
    expect(diagnostics[0]).toMatchObject({ severity: 'error', at: { line: 1 } });
  });
});
