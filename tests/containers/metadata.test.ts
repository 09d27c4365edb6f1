import { containerEnvironment, runCommand, temporaryFolder, testImage, TestRepository } from '@pawl/testing';
import { readFileSync } from 'node:fs';
import path from 'node:path';

it('carries data between containers that have no Node, no tar and no root user', async () => {
  const image = testImage({ changes: ['USER 1000'], without: ['tar', 'gzip'] });
  const { directory: cwd } = new TestRepository({
    'screwdriver.yaml': `
cache: { event: [/tmp/outside] }
shared: { image: '${image}' }
jobs:
  save:
    requires: [~commit]
    steps:
      - save: meta set a 0; meta lua -E "meta.set('a', meta.get('a') + 1)"; set_env b 2; echo 3 >/tmp/outside; cimd add d 4
  load:
    requires: [save]
    steps: [load: 'echo $(meta get a) $(get_env b) $(cat /tmp/outside) >"$SD_ARTIFACTS_DIR/seen"']
`,
  });
  const env = { ...containerEnvironment(), TMPDIR: temporaryFolder() };
  const { stdout } = await runCommand('pawl', ['run', '--executor', 'container'], { cwd, env });
  expect(stdout).toMatch(/\nd: 4\nArtifacts are in .*\nSUCCESS/);
  expect(readFileSync(path.join(/Artifacts are in (.*)/.exec(stdout)[1], '2-load/seen'), 'utf8')).toBe('1 2 3\n');
});
