import { runCommand, temporaryFolder } from '@pawl/testing';

it('gives file, line, column and cause for bad YAML', async () => {
  const cwd = temporaryFolder({ 'bad.yaml': 'jobs:\n  main:\n    image: a\n    image: b\n' });
  const { code, stdout } = await runCommand('pawl', ['validate', 'bad.yaml'], { cwd });
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^bad\.yaml:4:5: error: .*twice/m)]);
});
