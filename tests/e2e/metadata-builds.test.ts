import { artifactApi, metaApi, runApi, stepApi } from '@pawl/contracts';
import { startPawl, startS3Server } from '@pawl/testing';
import { hash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';

let s3, pawl;
beforeAll(async () => {
  s3 = await startS3Server();
  pawl = await startPawl({ env: s3.env });
});
afterAll(async () => {
  await pawl.server.stop();
  await s3.stop();
});

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.join(entry.parentPath, entry.name));
const output = async (build, step) => (await pawl.log(build.id, step)).filter((line) => !line.startsWith('$ '));

it('runs every documented use of pipelinectl across jobs, and stores its data encrypted', async () => {
  const files = filesIn('tests/e2e/fixtures/pipelinectl').map((file) => [path.basename(file), readFileSync(file)]);
  const { builds } = await pawl.run(Object.fromEntries(files));

  expect((await output(builds.load, 'load')).join('\n')).toBe(`\
get_env service fallback -> [billing api]
get_env streamed -> [piped]
get_env mounted fallback -> [from a file]
get_env absent fallback -> [fallback]
get_env absent -> [exit 1]
load_string legacy -> [still works]
load_repo web url -> [https://git.example/web?a=b]
load_repo api url -> [https://git.example/api]
load_repo web branch -> [trunk]
load_repo web empty -> []
load_repo web findings -> [long list]
load_repo api result -> [passed]
save_repo web first second -> [exit 1]
load_artifact web_image name -> [registry.example/web:1.2]
load_artifact api_image name -> [registry.example/api:3]
load_artifact web_image tags -> [latest,1.2]
load_artifact web_image empty -> []
load_artifact api_image findings -> [more output]
save_artifact web_image first second -> [exit 1]
load_result verify unit.json -> [{"passed":4}]
load_result verify lines.xml -> [<lines/>]
list_results by-path -> [../coverage/lines.xml]
env PIPELINECTL_USE_PATH_AS_KEY=1 load_result by-path ../coverage/lines.xml -> [<lines/>]
owner
channel
pipelinectl get_data release channel -> [beta]
get_data release absent -> [exit 1]
load_asset -> [[{"n":1},{"n":2}]]
load_asset uri one -> [{"n":1}]
load_asset kind image uri two -> [{"n":2}]
save_asset kind image uri two blob {} -> [exit 1]
load_evidence -> [[{"ok":true},{"ok":false}]]
load_evidence sha aa -> [{"ok":true}]
load_evidence sha bb tool lint -> [{"ok":false}]
save_evidence sha aa blob {} -> [exit 1]
get_env streamed -> [piped]
load_repo web path -> [web_src]
load_artifact web_image type -> [image]`);
  expect(await output(builds.last, 'evidence')).toEqual(['[]']);

  const stored = filesIn(s3.directory).filter((file) => /run-data.*_object$/.test(file));
  expect(stored).toHaveLength(2);
  for (const file of stored) expect(() => gunzipSync(readFileSync(file))).toThrow('incorrect header');
  expect(filesIn(s3.directory).filter((file) => readFileSync(file).includes('key-42000042'))).toEqual([]);
});

it('keeps artifacts with their digests, cimd items, and caches of each scope', async () => {
  const { id } = await pawl.createPipeline(`
cache: { pipeline: [~/runs], event: [$SD_SOURCE_DIR/made], job: { make: [own] } }
shared: { image: x }
jobs:
  make:
    requires: [~commit]
    steps:
      - make: |
          printf p >>~/runs; printf j >>own; mkdir -p made "$SD_ARTIFACTS_DIR/site"; printf e >>made/file
          printf '<script>1</script>' >"$SD_ARTIFACTS_DIR/site/é #1.html"; : >"$SD_ARTIFACTS_DIR/.empty"
          ln -s "$PWD/own" "$SD_ARTIFACTS_DIR/leads-out"
          cimd add size 3; echo '__metadata__: key="logged" value="yes"'
          printf by-hand >note; store-cli set note --type=cache --scope=event; store-cli set note --type=artifact
  use:
    requires: [make]
    steps:
      - use: store-cli get note --scope=event >/dev/null; echo "$(cat ~/runs made/file note) $(ls own 2>/dev/null)"
      - forget: store-cli remove note --scope=event; if store-cli get note --scope=event; then exit 1; fi
      - items: cimd extract pipeline-logs
`);
  const first = await pawl.ended((await pawl.start(id)).id);
  const second = await pawl.ended((await pawl.start(id)).id);
  expect([first.status, second.status]).toEqual(['SUCCESS', 'SUCCESS']);
  expect(await output(second.builds.use, 'use')).toEqual(['ppeby-hand ']);
  expect((await pawl.log(second.builds.make.id, 'sd-setup-screwdriver-cache-bookend')).join('\n')).toMatch(
    /runs from the pipeline cache.*\nThe event cache has no .*\nRestored .*own from the job cache/,
  );
  expect(await pawl.log(second.builds.use.id, 'sd-teardown-screwdriver-cache-bookend')).toEqual(
    Array(2).fill(expect.stringContaining('it has not changed')),
  );

  const params = { id: first.builds.make.id };
  const entry = (name, text) => ({ name, size: text.length, digest: `sha256:${hash('sha256', text)}`, expired: false });
  expect(await pawl.api.call(artifactApi.list, { params })).toEqual([
    entry('.empty', ''),
    entry('note', 'by-hand'),
    entry('site/é #1.html', '<script>1</script>'),
  ]);
  expect(await pawl.api.call(artifactApi.get, { params: { ...params, '*': 'site/é #1.html' } })).toBe(
    '<script>1</script>',
  );

  const runs = await pawl.api.call(runApi.ofPipeline, { params: { id } });
  expect(runs.map(({ items }) => items)).toEqual(Array(2).fill({ size: { value: '3' }, logged: { value: 'yes' } }));
});

it('rolls back to the external metadata that the first run saw', async () => {
  const upstream = await pawl.createPipeline(`
jobs:
  publish: { image: x, requires: [~commit], steps: [set: meta set version "v$SD_EVENT_ID"] }
`);
  const publish = async () => `v${(await pawl.ended((await pawl.start(upstream.id)).id)).id}`;
  const good = await publish();
  const first = await pawl.run(`
jobs:
  deploy: { image: x, requires: [~commit], steps: [deploy: 'meta get version --external sd@${upstream.id}:publish'] }
`);
  const bad = await publish();
  const fresh = await pawl.ended((await pawl.start(first.pipelineId)).id);
  const restart = await pawl.api.call(runApi.start, { body: { buildId: first.builds.deploy.id } });
  const runs = [first, fresh, await pawl.ended(restart.id)];
  expect(await Promise.all(runs.map(({ builds }) => output(builds.deploy, 'deploy')))).toEqual([[good], [bad], [good]]);
});

it('warns a join of a key that two builds of a matrix wrote, and logs nothing in unused bookends', async () => {
  const { id, builds } = await pawl.run(`
shared: { image: x }
jobs:
  test: { requires: [~commit], matrix: { N: [a, b] }, steps: [set: meta set last $N; meta set ran.$N yes] }
  after: { requires: [test], steps: [get: meta get ran] }
`);
  expect(await output(builds.after, 'get')).toEqual(['{"a":"yes","b":"yes"}']);
  expect((await pawl.api.call(metaApi.historyOfRun, { params: { id } })).conflicts).toMatchObject([{ key: 'last' }]);
  const steps = await pawl.api.call(stepApi.list, { params: { id: builds.after.id } });
  const bookends = steps.filter(({ name }) => name.endsWith('-bookend'));
  expect(bookends.map(({ code, lines }) => [code, lines])).toEqual([
    [0, 1],
    [0, 0],
    [0, 0],
  ]);
  expect(await pawl.log(builds.after.id, bookends[0].name)).toEqual([
    expect.stringContaining('both set the metadata key last'),
  ]);
});
