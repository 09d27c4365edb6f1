import {
  auditLogApi,
  buildApi,
  evidenceApi,
  jobApi,
  jobTemplateApi,
  metaApi,
  pipelineApi,
  pipelineTemplateApi,
  runApi,
  runnerApi,
  sealApi,
  secretApi,
} from '@pawl/contracts';
import { runCommand, startPawl, startRunner, temporaryFolder, TestRepository, until } from '@pawl/testing';
import fc from 'fast-check';
import { hash, verify } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { overwrite } from './audit/overwrite';

const SECRET = 'the-value-of-the-deploy-key';

const templateFile = (name, config) => ({
  yaml: JSON.stringify({ name, version: '1.0', description: 'd', maintainer: 'a@example.com', config }),
});
const jobTemplate = (name, command) => templateFile(name, { image: 'x', steps: [{ work: command }] });
const using = (template) => `
jobs:
  main: { requires: [~commit], template: ${template}, secrets: [DEPLOY_KEY] }
  other: { requires: [main], image: x, steps: [plain: 'true'] }
`;

let pawl, publisher;
const tokens = [];
beforeAll(async () => {
  pawl = await startPawl({ executor: 'none' });
  publisher = await pawl.asPipeline((await pawl.createPipeline(using('none@1'))).id);
});
afterAll(() => pawl.server.stop());

const publish = async (body) => (await publisher.call(jobTemplateApi.publish, { body })).version;
const tag = (name, version) =>
  publisher.call(jobTemplateApi.putTag, { params: { name, tag: 'stable' }, body: { version } });

/** A moment that is after all that has happened, and before all that will. */
async function now() {
  const moment = Date.now();
  await until(() => Date.now() > moment);
  return new Date(moment).toISOString();
}

/** Does what a runner does with the next queued build. */
async function runNextBuild(status = 'SUCCESS', meta = {}) {
  const { assignment } = await pawl.api.call(runnerApi.claim, { body: { runner: 'test', waitSeconds: 0 } });
  if (!assignment) return undefined;
  tokens.push(assignment.token);
  const params = { id: assignment.spec.buildId };
  await pawl.api.withToken(assignment.token).call(buildApi.update, { params, body: { status, meta } });
  return assignment.spec;
}

async function runThrough(pipelineId) {
  const { id } = await pawl.start(pipelineId);
  await until(
    async () =>
      (await runNextBuild()) === undefined &&
      (await pawl.api.call(runApi.get, { params: { id } })).status === 'SUCCESS',
  );
  return { id, main: (await pawl.builds(id)).main };
}

describe('after `stable` pointed at a bad version for a while', () => {
  const moments = {};
  let app, deleted, before, during, exposed;

  beforeAll(async () => {
    await publish(jobTemplate('ops/deploy', 'good'));
    await tag('ops/deploy', '1.0.0');
    app = await pawl.createPipeline(using('ops/deploy@stable'));
    await pawl.api.call(secretApi.create, {
      body: { pipelineId: app.id, name: 'DEPLOY_KEY', value: SECRET, allowInPR: false },
    });
    before = await runThrough(app.id);
    moments.good = await now();

    await tag('ops/deploy', await publish(jobTemplate('ops/deploy', 'bad')));
    await publish(templateFile('ops/composed', { template: 'ops/deploy@stable' }));
    const flow = { namespace: 'ops', name: 'flow', version: '1.0', description: 'd', maintainer: 'a@example.com' };
    const config = { jobs: { main: { requires: ['~commit'], template: 'ops/deploy@stable' } } };
    await publisher.call(pipelineTemplateApi.publish, { body: { yaml: JSON.stringify({ ...flow, config }) } });
    deleted = await pawl.createPipeline(using('ops/composed@1'));
    during = await runThrough(app.id);
    exposed = [
      during,
      await runThrough(deleted.id),
      await runThrough((await pawl.createPipeline('template: ops/flow@1')).id),
    ];
    moments.bad = await now();

    await tag('ops/deploy', '1.0.0');
    await runThrough(app.id);
    await pawl.api.call(jobTemplateApi.removeVersion, { params: { name: 'ops/deploy', version: '1.0.1' } });
    await pawl.api.call(pipelineApi.remove, { params: { id: deleted.id } });
  });

  it('exposure lists exactly the builds in between, with their secrets', async () => {
    const builds = JSON.parse((await pawl.cli('audit', 'exposure', 'ops/deploy@1.0.1', '--json')).stdout);
    expect(builds.map(({ buildId }) => buildId)).toEqual(exposed.map(({ main }) => main.id));
    expect(builds[0]).toMatchObject({
      pipelineId: app.id,
      sha: during.main.sha,
      secrets: ['DEPLOY_KEY'],
      status: 'SUCCESS',
    });
    expect(builds.map(({ uses }) => uses[0].via)).toEqual([undefined, 'ops/composed@1.0.0', 'ops/flow@1.0.0']);

    const query = { template: 'ops/deploy', from: moments.good, to: moments.bad };
    expect(await pawl.api.call(evidenceApi.exposure, { query })).toEqual(builds);
    expect((await pawl.cli('audit', 'exposure', 'ops/deploy@1.0.1')).stdout).toContain(
      `Secrets given to them: DEPLOY_KEY of pipeline ${app.id}.`,
    );
  });

  it('asOf shows each state of the tag, and a pipeline that is gone', async () => {
    const params = { name: 'ops/deploy', versionOrTag: 'stable' };
    const stable = async (asOf) => (await pawl.api.asOf(asOf).call(jobTemplateApi.get, { params })).version;
    expect([await stable(moments.good), await stable(moments.bad), await stable(undefined)]).toEqual([
      '1.0.0',
      '1.0.1',
      '1.0.0',
    ]);
    await expect(stable('2001-01-01')).rejects.toMatchObject({ statusCode: 404 });
    await expect(stable('yesterday')).rejects.toMatchObject({
      statusCode: 400,
      message: expect.stringContaining('asOf'),
    });

    expect((await pawl.cli('pipeline', 'status', `${exposed[1].id}`)).code).toBe(1);
    expect((await pawl.cli('pipeline', 'status', `${exposed[1].id}`, '--as-of', moments.bad)).stdout).toContain(
      'SUCCESS',
    );
  });

  it('the log says who moved the tag, and outlives a deletion', async () => {
    const { stdout } = await pawl.cli('audit', 'log', '--subject', 'template:ops/deploy', '--type', 'TemplateTagMoved');
    expect(
      stdout
        .trim()
        .split('\n')
        .map((line) => line.replace(/^\S+ +/, '')),
    ).toEqual([
      'pipeline:1  Tag stable of ops/deploy was set to 1.0.0.',
      'pipeline:1  Tag stable of ops/deploy was moved from 1.0.0 to 1.0.1.',
      'pipeline:1  Tag stable of ops/deploy was moved from 1.0.1 to 1.0.0.',
    ]);
    const csv = await pawl.cli('audit', 'log', '--pipeline', `${deleted.id}`, '--format', 'csv');
    expect(csv.stdout).toMatch(/^"time".*"PipelineCreated".*"PlanCompiled".*"BuildFinished".*"PipelineDeleted"/s);
  });

  it('pages of the log add up to the whole, in both directions', async () => {
    const to = moments.bad;
    for (const sort of ['ascending', 'descending']) {
      const ids = [];
      let cursor;
      do {
        const { entries, next } = await pawl.api.call(auditLogApi.search, { query: { sort, to, count: 17, cursor } });
        ids.push(...entries.map(({ id }) => id));
        cursor = next;
      } while (cursor);
      const whole = await pawl.api.call(auditLogApi.search, { query: { sort, to, count: 1000 } });
      expect(ids.length).toBeGreaterThan(50);
      expect(ids).toEqual(whole.entries.map(({ id }) => id));
    }
  });

  it("a pipeline's admin audits that pipeline and no other", async () => {
    const owner = await pawl.asUser('owner', { pipelines: { [app.id]: 'admin' } });
    const { entries } = await owner.call(auditLogApi.search, { query: { pipelineId: app.id } });
    expect(new Set(entries.map(({ data }) => data.pipelineId))).toEqual(new Set([app.id]));
    expect(await owner.call(evidenceApi.exposure, { query: { template: 'ops/deploy@1.0.1' } })).toMatchObject([
      { pipelineId: app.id },
    ]);
    for (const query of [{}, { pipelineId: 1 }, { subject: 'pipeline:1' }]) {
      await expect(owner.call(auditLogApi.search, { query })).rejects.toMatchObject({ statusCode: 403 });
    }
  });

  it('every run replays the same, though the tag has moved and the version is gone', async () => {
    for (const { id } of [before, ...exposed]) {
      expect(await pawl.api.call(evidenceApi.replay, { params: { id } })).toMatchObject({
        same: true,
        compilation: { differences: [] },
      });
    }
    expect(await pawl.cli('audit', 'replay', `${during.id}`)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('ops/deploy@1.0.1: the same'),
    });
  });

  it('replay and verify notice a record that the rules and the compiler of today would not give', async () => {
    const eventOf = async (type, subject) =>
      (await pawl.api.call(auditLogApi.search, { query: { type, subject } })).entries[0];
    const end = await eventOf('BuildFinished', `build:${before.main.id}`);
    const compiled = await eventOf('PlanCompiled', `run:${before.id}`);
    const { plan } = (await eventOf('PlanCompiled', `run:${during.id}`)).data;

    try {
      // As if a failure had once triggered the next job, and the compiler had once given another command.
      await overwrite(pawl.server, end, { status: 'FAILURE' });
      await overwrite(pawl.server, compiled, { plan });

      const { code, stdout } = await pawl.cli('audit', 'replay', `${before.id}`);
      expect(code).toBe(1);
      expect(stdout).toMatch(/Plan.*DIFFERENT\n[^]*commands\[0\]\.command\n +recorded: "bad"\n +replayed: "good"/);
      expect(stdout).toMatch(/Decisions.*DIFFERENT\n +BuildFinished at version/);
      expect(await pawl.cli('audit', 'verify')).toMatchObject({
        code: 1,
        stdout: expect.stringContaining(`Event ${compiled.position} of config-parser (PlanCompiled`),
      });
    } finally {
      for (const event of [end, compiled]) await overwrite(pawl.server, event, {});
    }
  });

  it('exposure names the repository that the pipeline followed at each build', async () => {
    const params = { id: app.id };
    const { name: oldName } = await pawl.api.call(pipelineApi.get, { params });
    const { checkoutUrl } = new TestRepository({ 'screwdriver.yaml': using('ops/deploy@stable') });
    const { name: newName } = await pawl.api.call(pipelineApi.update, { params, body: { checkoutUrl } });
    await runThrough(app.id);

    const builds = await pawl.api.call(evidenceApi.exposure, { query: { template: 'ops/deploy@1.0.0' } });
    expect(newName).not.toBe(oldName);
    expect(builds.map(({ pipelineName }) => pipelineName)).toEqual([oldName, oldName, newName]);
  });

  it('provenance names commit, plan, template and artifacts under a valid signature', async () => {
    const remote = await startRunner(pawl);
    const { builds } = await pawl.run(`
jobs:
  main: { requires: [~commit], template: ops/deploy@stable, steps: [work: 'printf made > $SD_ARTIFACTS_DIR/out.txt'] }`);
    remote.child.kill();
    await remote.exited;
    const { payloadType, payload, signatures } = JSON.parse(
      (await pawl.cli('audit', 'provenance', `${builds.main.id}`)).stdout,
    );
    const body = Buffer.from(payload, 'base64');
    const signed = Buffer.concat([Buffer.from(`DSSEv1 ${payloadType.length} ${payloadType} ${body.length} `), body]);
    const { publicKey } = await pawl.api.call(sealApi.key, {});
    expect(verify(null, signed, publicKey, Buffer.from(signatures[0].sig, 'base64'))).toBe(true);

    const { subject, predicate } = JSON.parse(body.toString());
    const { digest } = await pawl.api.call(jobTemplateApi.get, {
      params: { name: 'ops/deploy', versionOrTag: '1.0.0' },
    });
    expect(subject).toContainEqual({ name: 'out.txt', digest: { sha256: hash('sha256', 'made') } });
    expect(predicate.buildDefinition.resolvedDependencies).toMatchObject([
      { digest: { gitCommit: builds.main.sha } },
      { name: 'plan' },
      { name: 'ops/deploy@1.0.0', digest: { sha256: digest.replace('sha256:', '') } },
    ]);
  });
});

it.each([1, 2])('answers as it did at each moment of random history %i, and the same after a rebuild', async (seed) => {
  const name = `random/t${seed}`;
  const versions = [await publish(jobTemplate(name, 'first'))];
  const { id } = await pawl.createPipeline(`
shared: { template: ${name}@1, annotations: { screwdriver.cd/blockedBySameJob: false } }
jobs: { a: { requires: [~commit] }, b: { requires: [a] }, c: { requires: [a] }, join: { requires: [b, c] } }`);
  const jobs = await pawl.api.call(jobApi.ofPipeline, { params: { id } });
  const runs = [];
  const startRun = async (meta) => {
    const run = await pawl.api.call(runApi.start, { body: { pipelineId: id, startFrom: '~commit', meta } });
    runs.push((await pawl.planned(run)).id);
  };
  await startRun(undefined);
  const builds = [];
  const pick = (list, n) => list[n % list.length];
  const runBuild = async (n) =>
    builds.push((await runNextBuild(n % 7 === 0 ? 'FAILURE' : 'SUCCESS', { [`k${n % 3}`]: n }))?.buildId);
  const actions = [
    async (n) => versions.push(await publish(jobTemplate(name, `echo ${n}`))),
    (n) => tag(name, pick(versions, n)),
    () => publisher.call(jobTemplateApi.removeTag, { params: { name, tag: 'stable' } }),
    (n) =>
      pawl.api.call(jobTemplateApi.removeVersion, { params: { name, version: pick(versions.slice(1), n) ?? '9.9.9' } }),
    (n) => pawl.api.call(jobApi.update, { params: pick(jobs, n), body: { state: n % 3 ? 'ENABLED' : 'DISABLED' } }),
    (n) => startRun({ n }),
    (n) => pawl.api.call(runApi.stop, { params: { id: pick(runs, n) } }),
    ...[runBuild, runBuild, runBuild],
  ];
  const refusalOf = (error) => (error.statusCode < 500 ? error.statusCode : Promise.reject(error));
  const questions = () => [
    ...[jobTemplateApi.versions, jobTemplateApi.tags].map((endpoint) => [endpoint, { name }]),
    ...[pipelineApi.get, jobApi.ofPipeline, runApi.ofPipeline, buildApi.ofPipeline].map((endpoint) => [
      endpoint,
      { id },
    ]),
    [metaApi.historyOfRun, { id: runs.at(-1) }],
    [metaApi.ofBuild, { id: builds.findLast(Boolean) ?? 999_999 }],
  ];
  const ask = (api, asked) =>
    Promise.all(asked.map(([endpoint, params]) => api.call(endpoint, { params }).catch(refusalOf)));

  const recorded = [];
  for (const [action, n] of fc.sample(fc.tuple(fc.noBias(fc.nat(actions.length - 1)), fc.nat(1000)), {
    seed,
    numRuns: 20,
  })) {
    await actions[action](n).catch(refusalOf);
    const asked = questions();
    // Some effects follow their request's answer, so a moment counts if the answers on both sides of it agree.
    const settled = async () => {
      const [answers, moment] = [await ask(pawl.api, asked), await now()];
      return isDeepStrictEqual(answers, await ask(pawl.api, asked)) && { asked, answers, moment };
    };
    recorded.push(await until(settled));
  }
  for (const { asked, answers, moment } of recorded) expect(await ask(pawl.api.asOf(moment), asked)).toEqual(answers);
  expect(new Set(recorded.map(({ answers }) => JSON.stringify(answers))).size).toBeGreaterThan(7);

  expect(await pawl.cli('audit', 'rebuild', '--check')).toMatchObject({ code: 0 });
  expect(await pawl.cli('audit', 'rebuild')).toMatchObject({ code: 0 });
  expect(await ask(pawl.api, recorded.at(-1).asked)).toEqual(recorded.at(-1).answers);
  for (const run of runs) {
    await pawl.api.call(runApi.stop, { params: { id: run } });
    expect(await pawl.api.call(evidenceApi.replay, { params: { id: run } })).toMatchObject({ same: true });
  }
});

it('exports logs that hold no secret or token, and that verify offline unless tampered with', async () => {
  const checkpoint = (await pawl.cli('audit', 'checkpoint')).stdout;
  tokens.push(await pawl.userToken('latecomer'));
  const exported = (await pawl.cli('audit', 'export')).stdout;
  expect(exported).toContain('DEPLOY_KEY');
  expect([SECRET, pawl.adminToken, ...tokens].filter((secret) => exported.includes(secret))).toEqual([]);
  expect(await pawl.api.call(sealApi.verification, {})).toMatchObject({ valid: true });

  const lines = exported.trim().split('\n');
  const at = lines.findIndex((line) => line.includes('"TemplateTagMoved"'));
  const files = {
    intact: Buffer.from(`\uFEFF${lines.join('\r\n')}`, 'utf16le'),
    edited: lines.with(at, lines[at].replace('pipeline:1', 'pipeline:2')).join('\n'),
    deleted: lines.toSpliced(at, 1).join('\n'),
    reordered: lines
      .with(at, lines[at + 1])
      .with(at + 1, lines[at])
      .join('\n'),
    cut: lines.slice(0, at).join('\n'),
  };
  const cwd = temporaryFolder({ ...files, checkpoint, key: (await pawl.cli('audit', 'key')).stdout });
  const check = (file) =>
    runCommand('pawl', ['audit', 'verify', file, '--key', 'key', '--checkpoint', 'checkpoint'], { cwd });

  expect(await check('intact')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(`${lines.length - 1} events are intact`),
  });
  for (const file of ['edited', 'deleted', 'reordered', 'cut']) {
    expect(await check(file)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`Event ${JSON.parse(lines[at]).position} of templates`),
    });
  }
});
