import {
  impactApi,
  jobTemplateApi,
  pipelineApi,
  pipelineTemplateApi,
  pipelineTokenApi,
  registryApi,
  validatorApi,
} from '@pawl/contracts';
import { originalCommands, runCommand, runOriginalClient, startPawl, temporaryFolder, until } from '@pawl/testing';
import fc from 'fast-check';
import { hash } from 'node:crypto';

const PLAIN = 'jobs: { main: { image: node, requires: [~commit], steps: [run: "true"] } }';
const STEPS = [{ build: 'make' }, { test: 'make test' }];
const about = { description: 'Builds things', maintainer: 'platform@example.com' };
const jobTemplate = (name, version, config) =>
  JSON.stringify({ name, version, ...about, config: { image: 'node:20', steps: STEPS, ...config } });
const pipelineTemplate = (name, version, main = { image: 'node:20', steps: STEPS }) => ({
  namespace: 'platform',
  name,
  version,
  ...about,
  config: { jobs: { main: { requires: ['~commit'], ...main } } },
});

let pawl, ownerId, ownerToken, owner;
beforeAll(async () => {
  pawl = await startPawl({ executor: 'none' });
  ownerId = (await pawl.createPipeline(PLAIN)).id;
  ownerToken = (await pawl.api.call(pipelineTokenApi.create, { params: { id: ownerId }, body: { name: 'release' } }))
    .value;
  owner = pawl.api.withToken(ownerToken);
});
afterAll(() => pawl.server.stop());

const publish = (...template) => owner.call(jobTemplateApi.publish, { body: { yaml: jobTemplate(...template) } });
const tag = (name, tag, version) => owner.call(jobTemplateApi.putTag, { params: { name, tag }, body: { version } });
const named = (name, kind = 'job') => ({ kind, namespace: 'platform', name });
const consumer = async (job, options) =>
  (await pawl.createPipeline(JSON.stringify({ jobs: { main: { requires: ['~commit'], ...job } } }), options)).id;
const cli = (token, args, cwd) =>
  runCommand('pawl', ['template', ...args.split(' ')], { cwd, env: { PAWL_URL: pawl.server.url, PAWL_TOKEN: token } });

describe.each([
  ['screwdriver-template-main', runOriginalClient, 'theirs'],
  ["Pawl's commands of the same names", runCommand, 'ours'],
])('%s', (_, run, name) => {
  const full = `platform/${name}`;
  const flags = `-s platform -n ${name}`;
  const json = (fields) => JSON.stringify({ namespace: 'platform', name, ...fields });
  const jobStory = [
    ['template-validate', 'Template is valid'],
    ['template-publish', `Template ${full}@1.0.0 was successfully published and tagged as latest`],
    ['sd-template-tool publish -j -t next', JSON.stringify({ name: full, tag: 'next', version: '1.0.1' })],
    [`template-tag -n ${full} -t stable`, `Template ${full}@1.0.1 was successfully tagged as stable`],
    [`template-get-version-from-tag -n ${full} -t latest`, '1.0.0'],
    [`template-remove-tag -n ${full} -t next`, `Tag next was successfully removed from ${full}`],
    [`template-remove-version -n ${full} -v 1.0.0`, `Version 1.0.0 was successfully removed from ${full}`],
    [`template-remove -n ${full}`, `Template ${full} was successfully removed`],
  ];
  const pipelineStory = [
    ['pipeline-template-validate --json', '{"valid":true}'],
    ['pipeline-template-publish', `Pipeline template ${name}@1.0.0 was successfully published and tagged as latest`],
    [`pipeline-template-tag ${flags} -t stable -v 1.0.0`, json({ tag: 'stable', version: '1.0.0' })],
    [`pipeline-template-get-version-from-tag ${flags} -t stable`, '1.0.0'],
    [`pipeline-template-remove-tag ${flags} -t stable`, json({ tag: 'stable' })],
    [`pipeline-template-remove-version ${flags} -v 1.0.0`, json({ version: '1.0.0' })],
    [`pipeline-template-remove ${flags}`, json({})],
  ];

  it('runs every command with the token of a build', async () => {
    const { id } = await pawl.start(ownerId);
    const build = await until(async () => (await pawl.builds(id)).main);
    const env = { SD_API_URL: `${pawl.server.url}/v4/`, SD_TOKEN: await pawl.buildToken(build.id) };
    const play = async (story, file) => {
      const cwd = temporaryFolder({ 'sd-template.yaml': file });
      for (const [line, printed] of story) {
        const [command, ...args] = line.split(' ');
        expect({ line, ...(await run(command, args, { cwd, env })) }).toMatchObject({
          line,
          code: 0,
          stdout: `${printed}\n`,
        });
      }
    };
    await Promise.all([
      play(jobStory, jobTemplate(full, '1.0')),
      play(pipelineStory, JSON.stringify(pipelineTemplate(name, '1.0'))),
    ]);
    const played = [...jobStory, ...pipelineStory].map(([line]) => line.split(' ')[0]);
    expect(played.sort()).toEqual(Object.keys(originalCommands()).sort());

    const refused = await run('template-remove', ['-n', full], { env });
    expect(refused).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`Error: 404 Reason "Template ${full} does not exist"`),
    });
  });
});

it('never gives concurrent publishes the same version', async () => {
  const requested = fc.array(fc.nat(2), { minLength: 1, maxLength: 3 }).map((parts) => parts.join('.'));
  let round = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(requested, { minLength: 8, maxLength: 16 }), async (versions) => {
      const name = `platform/race-${(round += 1)}`;
      const answers = await Promise.all(versions.map((version, n) => publish(name, version, { image: `image-${n}` })));
      expect(new Set(answers.map(({ version }) => version)).size).toBe(versions.length);
      const stored = await owner.call(jobTemplateApi.versions, { params: { name } });
      const contents = (list) => list.map(({ version, config }) => `${version} ${config.image}`).sort();
      expect(contents(stored)).toEqual(contents(answers));
      expect(stored.filter(({ latest }) => latest)).toHaveLength(1);
    }),
    { seed: 7, numRuns: 8, endOnFailure: true },
  );
});

it("serves the design note's paths and bodies", async () => {
  const request = async (method, path, body) => {
    const headers = { authorization: `Bearer ${ownerToken}`, 'content-type': 'application/json' };
    return (
      await fetch(`${pawl.server.url}/v4${path}`, {
        method,
        headers,
        body: typeof body === 'string' ? body : JSON.stringify(body),
      })
    ).json();
  };
  const template = pipelineTemplate('noted', '1.3');
  expect(await request('POST', '/pipeline/template/validate', template)).toMatchObject({ valid: true });
  expect(await request('POST', '/pipeline/template/validate', { ...template, config: {} })).toMatchObject({
    valid: false,
  });
  expect(await request('POST', '/validator/pipelineTemplate', template)).toMatchObject({
    version: '1.3.0',
    pipelineId: ownerId,
    ...about,
  });
  const deep = `${'{"a":'.repeat(50_000)}1${'}'.repeat(50_000)}`;
  expect(await request('POST', '/pipelineTemplates', deep)).toMatchObject({ statusCode: 400 });
  expect(await request('POST', '/pipelineTemplates', template)).toMatchObject({ version: '1.3.1' });
  await request('PUT', '/pipeline/template/platform%2Fnoted/tags/stable', { version: '1.3.0' });
  expect(await request('GET', '/pipeline/templates/platform/noted')).toMatchObject({
    latestVersion: '1.3.1',
    ...about,
  });
  for (const path of ['platform/noted/stable', 'platform%2Fnoted/stable'])
    expect(await request('GET', `/pipeline/templates/${path}`)).toMatchObject([{ version: '1.3.0' }]);

  const env = { SD_API_URL: pawl.server.url, SD_TOKEN: ownerToken };
  const { stdout } = await runCommand('pipeline-template-get', ['-s', 'platform', '-n', 'noted', '-t', 'stable'], {
    env,
  });
  expect(JSON.parse(stdout)).toMatchObject({ version: '1.3.0', config: { jobs: { main: { image: 'node:20' } } } });
});

describe('a change to a shared template', () => {
  const name = 'platform/shared';
  const params = named('shared');
  const withScan = { steps: [{ scan: { command: 'scan', locked: true } }, ...STEPS] };
  let follower, ordered, ranged, indirect, maintainer, outsider;

  beforeAll(async () => {
    await publish(name, '1.0');
    await publish(name, '2.0', { image: 'node:22' });
    await publish(name, '3.0', withScan);
    await tag(name, 'stable', '1.0.0');
    await owner.call(pipelineTemplateApi.publish, {
      body: pipelineTemplate('service', '1.0', { template: `${name}@stable` }),
    });
    follower = await consumer({ template: `${name}@stable` });
    ordered = await consumer({ template: `${name}@stable`, image: 'own', order: ['build', 'test'] }, { private: true });
    ranged = await consumer({ template: `${name}@1` });
    indirect = (await pawl.createPipeline('template: platform/service@1')).id;
    maintainer = await pawl.userToken('maintainer', { pipelines: { [ownerId]: 'admin' } });
    outsider = await pawl.userToken('outsider', { pipelines: { [ownerId]: 'push' } });
  });

  it('is previewed for each pipeline that follows the tag', async () => {
    const report = await pawl.api.call(impactApi.preview, { params, body: { tag: 'stable', version: '2.0.0' } });
    const image = [{ path: ['jobs', 'main', 'image'], before: 'node:20', after: 'node:22' }];
    expect(report).toMatchObject({ from: '1.0.0', to: '2.0.0', withheld: 0 });
    expect(report.pipelines.map(({ id, impact, differences }) => [id, impact, differences])).toEqual([
      [follower, 'changed', image],
      [indirect, 'changed', image],
      [ordered, 'unchanged', []],
    ]);
  });

  it('counts, but does not show, what breaks in a pipeline that the caller may not read', async () => {
    const args = `impact ${name} --tag stable --to 3.0.0`;
    const [open, withheld] = await Promise.all([cli(pawl.adminToken, args), cli(outsider, `${args} --json`)]);
    expect(open).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/: broken\n {2}screwdriver.yaml:1:\d+: error: .*scan/),
    });
    expect(withheld.code).toBe(1);
    const report = JSON.parse(withheld.stdout);
    expect(report).toMatchObject({ counts: { broken: 1, changed: 2 }, withheld: 1 });
    expect(report.pipelines.map(({ id }) => id)).toEqual([follower, indirect]);
  });

  it('is previewed from a file, for the ranges that would take it', async () => {
    const file = Buffer.from(`\ufeff${jobTemplate(name, '1.0', { secrets: ['KEY'] })}\r\n`, 'utf16le');
    const { code, stdout } = await cli(
      outsider,
      `impact ${name} --file next.yaml`,
      temporaryFolder({ 'next.yaml': file }),
    );
    expect(code).toBe(0);
    expect(stdout).toMatch(
      new RegExp(`-> 1.0.1\n.*pipeline ${ranged}\\): changed\n  jobs.main.secrets.KEY: added\n1 changed`),
    );
  });

  it("is made with --safe by the owner's admins only, if nothing breaks and the tag has not moved", async () => {
    const move = (token, rest) => cli(token, `tag ${name} --tag stable --to ${rest}`);
    const refusals = await Promise.all([
      move(maintainer, '3.0.0 --safe'),
      move(maintainer, '2.0.0 --safe --from 3.0.0'),
      move(maintainer, '2.0.0'),
      move(outsider, '2.0.0 --safe'),
    ]);
    const reasons = ['would break 1', 'moved to 1.0.0', 'only with --safe', 'does not have admin access'];
    expect(refusals).toMatchObject(reasons.map((reason) => ({ code: 1, stderr: expect.stringContaining(reason) })));

    expect((await move(maintainer, '2.0.0 --safe --from 1.0.0')).code).toBe(0);
    expect(await owner.call(registryApi.history, { params, query: { tag: 'stable' } })).toMatchObject([
      { from: '1.0.0', to: '2.0.0', actor: 'user:maintainer' },
      { to: '1.0.0', actor: `pipeline:${ownerId}` },
    ]);
  });

  it('shows in the usage and metrics once a pipeline has picked it up', async () => {
    const { id } = await pawl.start(indirect);
    await until(async () => (await pawl.builds(id)).main);
    await pawl.api.call(pipelineApi.remove, { params: { id: ranged } });
    const counts = async (params) =>
      (await owner.call(registryApi.metrics, { params })).map(({ version, metrics }) => [
        version,
        metrics.pipelines.count,
        metrics.builds.count,
      ]);
    expect(await counts(params)).toEqual([
      ['3.0.0', 0, 0],
      ['2.0.0', 1, 1],
      ['1.0.0', 2, 0],
    ]);
    expect(await counts(named('service', 'pipeline'))).toEqual([['1.0.0', 1, 1]]);
    expect(await owner.call(registryApi.usage, { params, query: { version: '1' } })).toMatchObject({
      pipelines: [{ id: follower, requested: `${name}@stable`, jobs: ['main'] }],
      withheld: 1,
    });
  });
});

it('takes a template through its life with pawl template', async () => {
  const name = 'platform/life';
  const cwd = temporaryFolder({ 'sd-template.yaml': jobTemplate(name, '1.0'), 'bad.yaml': jobTemplate(name, 'x') });
  const heir = (await pawl.createPipeline(PLAIN)).id;
  const printed = async (args, token = pawl.adminToken) => {
    const result = await cli(token, args, cwd);
    expect(result).toMatchObject({ code: 0, stderr: '' });
    return result.stdout;
  };
  const warnings = async () =>
    (await owner.call(validatorApi.pipeline, { body: { yaml: `jobs: { a: { template: ${name}@1 } }` } })).warnMessages;

  expect(await cli(ownerToken, 'publish bad.yaml', cwd)).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^bad.yaml:1:\d+: error: .*version/),
  });
  expect(await printed('publish --tag latest --tag stable', ownerToken)).toContain(`${name}@1.0.0`);
  await publish(name, '2.0', { image: 'node:22' });
  const { digest, content, tags } = JSON.parse(await printed(`show ${name}@stable --json`));
  expect({ digest, tags }).toEqual({
    digest: `sha256:${hash('sha256', JSON.stringify(content))}`,
    tags: ['latest', 'stable'],
  });
  expect(await printed(`diff ${name} --from stable --to 2`)).toContain('config.image\n    - node:20\n    + node:22');

  await printed(`deprecate ${name}@1 -m unmaintained`, ownerToken);
  expect(await warnings()).toEqual([expect.stringContaining(`${name}@1.0.0 is deprecated: unmaintained`)]);
  await printed(`undeprecate ${name}`, ownerToken);
  expect(await warnings()).toBeUndefined();

  await printed(`trust ${name}`);
  await expect(
    pawl.api.call(registryApi.transfer, { params: named('life'), body: { pipelineId: 999 } }),
  ).rejects.toThrow('does not exist');
  await printed(`transfer ${name} --to ${heir}`);
  await expect(publish(name, '2.0')).rejects.toMatchObject({ statusCode: 403 });
  expect(await printed('list life')).toMatch(new RegExp(`${name} +job +2.0.0 +${heir} +2.0.0 +Builds things`));

  await printed(`remove ${name}`);
  expect(await printed(`history ${name} --tag stable`)).toMatch(
    /stable +1.0.0 +\(removed\) +user:admin\n.*\(new\) +1.0.0/,
  );
});

it('has the same views after a rebuild', async () => {
  expect(await pawl.cli('audit', 'rebuild', '--check')).toMatchObject({ code: 0 });
});

it('serves its documentation page with nothing from elsewhere', async () => {
  const get = (path) => fetch(new URL(path, pawl.server.url));
  const links = [...(await (await get('/v4/documentation')).text()).matchAll(/(?:src|href)="(?!data:)(.*?)"/g)].map(
    ([, link]) => link,
  );
  expect(links).toEqual(Array(3).fill(expect.stringMatching(/^\/v4\/documentation\//)));
  for (const link of links) expect(await (await get(link)).text()).toMatch(/swagger/i);
  expect((await get('/v4/documentation/server.js')).status).toBe(400);
  expect((await (await get('/v4/openapi.json')).json()).paths).toHaveProperty(['/v4/templates', 'post']);
});
