import { runCommand, temporaryFolder, TestRepository } from '@pawl/testing';
import { readFileSync } from 'node:fs';
import path from 'node:path';

it('carries metadata, pipelinectl data, caches, items and artifacts through "pawl run"', async () => {
  const { directory: cwd } = new TestRepository({
    'screwdriver.yaml': `
cache: { pipeline: [~/tally], event: [made] }
shared: { image: x }
jobs:
  first:
    requires: [~commit]
    steps:
      - save: |
          meta set version old; set_env key value; printf x >>~/tally
          mkdir made; echo compiled >made/filé; cimd add size 3 --label Size
  left: { requires: [first], steps: [set: meta set version new; meta set who left] }
  right: { requires: [first], steps: [set: meta set who right] }
  join:
    requires: [left, right]
    steps:
      - load: echo "$(meta get version) $(get_env key) $(cat made/filé) $(cat ~/tally)" | tee "$SD_ARTIFACTS_DIR/seen"
`,
  });
  const env = { XDG_CACHE_HOME: temporaryFolder(), TMPDIR: temporaryFolder() };
  const { stdout } = await runCommand('pawl', ['run'], { cwd, env });
  expect(stdout).toMatch(/both set the metadata key who\..*\nSize: 3\nArtifacts are in .*\nSUCCESS/);
  const artifacts = /Artifacts are in (.*)/.exec(stdout)[1];
  expect(readFileSync(path.join(artifacts, '4-join/seen'), 'utf8')).toBe('new value compiled x\n');

  const again = await runCommand('pawl', ['run', '--job', 'first'], { cwd, env });
  expect(again.stdout).toContain('join  | new value compiled xx');
});
