import { runCommand, temporaryFolder, TestRepository } from '@pawl/testing';

const template = (name: string, version: string, config: string) =>
  `name: ${name}\nversion: '${version}'\ndescription: d\nmaintainer: m@example.com\nconfig: ${config}\n`;

const cwd = temporaryFolder({
  'good.yaml': 'jobs:\n  main:\n    template: web/app@stable\n    steps: [test: yarn test]\n',
  'warned.yaml': 'jobs:\n  main: {image: x, steps: [ls], requires: mian}\n',
  'bad one.yaml': 'jobs:\n  main:\n    steps: [ls]\n    image: a\n    image: b\n',
  'templates/a-child.yaml': template('web/app', '2.1', '{template: base@1}'),
  'templates/deeper/base.yml': template('base', '1.0', '{image: node, steps: [test: npm test]}'),
  'templates/tags.json': '{"web/app": {"stable": "2.1.0"}}',
  'templates/screwdriver.yaml': 'not: a template',
  'broken/app.yaml': template('web/app', '2.1', '{image: node, stpes: [ls]}'),
  'circle/a.yaml': template('a', '1.0', '{template: b@1}'),
  'circle/b.yaml': template('b', '1.0', '{template: a@1}'),
  'sd-template.yaml': `namespace: web\n${template('all', '1.0', '{jobs: {main: {template: base@1}}}')}`,
});
const pawl = (...args: string[]) => runCommand('pawl', args, { cwd });

describe('pawl validate', () => {
  it('gives file, line, column, excerpt and a verdict for each file', async () => {
    const { code, stdout } = await pawl('validate', '--templates', 'templates', 'bad one.yaml', 'good.yaml');
    expect([code, ...stdout.trimEnd().split('\n')]).toEqual([
      1,
      'bad one.yaml:5:5: error: "image" is given twice [duplicate-key]',
      '  5 |     image: b',
      '    |     ^^^^^',
      '  note: the first is on line 4',
      'bad one.yaml is not valid: 1 error',
      'good.yaml is valid',
    ]);
  });

  it('fails on a warning only with --strict', async () => {
    expect((await pawl('validate', 'warned.yaml')).code).toBe(0);
    expect((await pawl('validate', '--strict', 'warned.yaml')).code).toBe(1);
  });

  it('prints one JSON line for each file, and tells a template by its name and content', async () => {
    const { stdout } = await pawl('validate', '--json', '--templates', 'templates', 'good.yaml', 'sd-template.yaml');
    expect(
      stdout
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toMatchObject([
      { jobs: { main: [{ image: 'node', commands: [{ name: 'test', command: 'yarn test' }] }] } },
      { errors: [], template: { config: { jobs: { main: { steps: [{ test: 'npm test' }] } } } } },
    ]);
  });

  it('prints SARIF', async () => {
    const { runs } = JSON.parse((await pawl('validate', '--sarif', 'bad one.yaml', 'warned.yaml')).stdout);
    const region = { startLine: 5, startColumn: 5, endColumn: 10 };
    expect(runs[0].results).toMatchObject([
      {
        ruleId: 'duplicate-key',
        level: 'error',
        locations: [{ physicalLocation: { artifactLocation: { uri: 'bad%20one.yaml' }, region } }],
      },
      { ruleId: 'unknown-job', level: 'warning', message: { text: expect.stringContaining('did you mean "main"?') } },
    ]);
  });

  it('shows what is wrong with a template in the folder', async () => {
    const { code, stdout } = await pawl('validate', '--templates', 'broken', 'good.yaml');
    expect([code, stdout]).toEqual([
      1,
      expect.stringMatching(/^broken\/app\.yaml:5:\d+: error: .*"stpes"[^]*note: broken\/app.yaml has errors/),
    ]);
    expect((await pawl('validate', '--templates', 'circle', 'warned.yaml')).stdout).toContain(
      'would be built on itself',
    );
  });

  it('exits with 2 if a file or folder is missing', async () => {
    expect(await pawl('validate', 'none.yaml')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('does not exist'),
    });
    expect(await pawl('validate', '--templates', 'none', 'good.yaml')).toMatchObject({ code: 2 });
  });
});

describe('pawl explain', () => {
  it('shows each value with its origin and what it overrode', async () => {
    const { stdout } = await pawl('explain', '--templates', 'templates', 'good.yaml', 'main');
    expect(stdout).toMatch(
      /steps +test: yarn test +good\.yaml:4\n +overrides npm test +default\/base@1\.0\.0 via web\/app@2\.1\.0\n/,
    );
  });

  it('suggests the job that was meant', async () => {
    expect(await pawl('explain', 'warned.yaml', 'mani')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('did you mean "main"?'),
    });
  });
});

it('runs an unpublished template in its own repository, whatever tag is asked for', async () => {
  const { directory } = new TestRepository({
    'sd-template.yaml': template('web/app', '3.0', '{image: node, steps: [greet: echo from $SD_TEMPLATE_VERSION]}'),
    'screwdriver.yaml': 'jobs: {main: {template: web/app@stable, requires: ~commit}}',
  });
  expect(await runCommand('pawl', ['run', '--executor', 'host', '--templates', '.'], { cwd: directory })).toMatchObject(
    {
      code: 0,
      stdout: expect.stringContaining('from 3.0.0'),
      stderr: expect.stringContaining('sd-template.yaml stands in for web/app@stable'),
    },
  );
});
