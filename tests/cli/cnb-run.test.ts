import { runCommand, temporaryFolder, TestRepository } from '@pawl/testing';

/** Runs the pipelines of one event. `lines` is what each printed after "> ", and `summary` how each ended. */
async function run(pipelines, files = {}, more = {}, ...args) {
  const { directory } = new TestRepository({
    '.cnb.yml': JSON.stringify({ main: { push: pipelines, ...more } }),
    ...files,
  });
  const { stdout, stderr, code } = await runCommand('pawl', ['run', '--executor', 'host', ...args], { cwd: directory });
  const lines = {};
  for (const [, name, line] of stdout.matchAll(/^main-\w+-(\w+) *\| > ?(.*)$/gm)) (lines[name] ??= []).push(line);
  const rows = [...stdout.matchAll(/^main-\w+-(\w+) +([A-Z]+) +\S+ *(.*)$/gm)];
  const summary = Object.fromEntries(rows.map(([, name, status, message]) => [name, `${status} ${message}`.trim()]));
  return { lines, summary, stdout, stderr, code };
}
const say = (text) => `echo "> ${text}"`;
const task = (type, options, rest = {}) => ({ type, options, ...rest });
/** Fails until it has run so many times. */
const failsUntil = (times, file = 'count') => `echo x >>${file}; [ $(wc -l <${file}) -ge ${times} ]`;

it('layers variables: imports in order, then env, from pipeline to job, under the built-in ones', async () => {
  const files = {
    'first.json': '{"NEXT": "second.yml", "A": "first", "B": "first", "list": [1, {"x": "deep"}]}',
    'second.yml': 'B: second of $A',
    'plain.txt': 'C=plain\n',
  };
  const job = {
    name: 'j $C',
    env: { E: 'job after $E', LITERAL: '\\$E' },
    imports: 'plain.txt',
    script: say('$A|$B|$C|$E|$LITERAL|$list_1_x|$CNB_BUILD_STAGE_NAME|$CNB_BUILD_JOB_NAME'),
  };
  const { lines, summary } = await run(
    {
      layers: {
        imports: ['./first.json', '$NEXT'],
        env: { A: 'env', E: 'pipeline' },
        stages: [{ name: 's $A', env: { E: 'stage after $E' }, jobs: [job] }, say('$E|$C')],
      },
      builtIn: {
        env: { CNB_BRANCH: 'forged' },
        stages: [
          say('$CI $CNB_EVENT $CNB_BRANCH ${#CNB_COMMIT_SHORT} $CNB_PIPELINE_NAME $CNB_IS_TAG'),
          '[ "$CNB_BUILD_WORKSPACE" = "$PWD" ]',
        ],
      },
      missing: { imports: 'none.yml', stages: [say('never')], endStages: [say('never')] },
      bare: { git: { enable: false }, imports: 'plain.txt', stages: [say('$C [$(ls -A)]')] },
      labelled: { label: { type: ['A', 'B'] }, stages: [say('$(meta get labels.main-push-labelled.type[1])')] },
    },
    files,
  );
  expect(lines).toEqual({
    layers: ['env|second of first|plain|job after stage after pipeline|$E|deep|s env|j ', 'pipeline|'],
    builtIn: ['true push main 8 builtIn false'],
    bare: ['plain []'],
    labelled: ['B'],
  });
  expect(summary).toMatchObject({
    builtIn: 'SUCCESS',
    missing: expect.stringMatching(/^FAILURE .*none.yml cannot be read/),
  });
});

it('exports results and outputs, and tests conditions', async () => {
  const outputs = `echo '##[set-output a.b=x%20y]'; echo '##[set-output text=base64,${Buffer.from('ü\n2').toString('base64')}]'`;
  const { lines } = await run({
    exported: {
      env: { GONE: 'here', REMOVED: 'here', KEPT: 'kept' },
      stages: [
        {
          script: `printf out; printf err >&2; exit 3`,
          allowFailure: true,
          exports: { stdout: 'OUT', stderr: 'ERR', code: 'CODE', none: 'KEPT' },
        },
        { script: outputs, exports: { 'a.b': 'AB', text: 'TEXT', stderr: 'GONE', REMOVED: null } },
        { script: 'head -c 102400 /dev/zero | tr "\\0" x', exports: { stdout: 'HUGE' } },
        say('$OUT $ERR $CODE $KEPT $AB ${#TEXT} ${GONE-unset}${REMOVED-} ${HUGE-unset}'),
      ],
    },
    conditions: {
      stages: [
        { script: 'echo yes', exports: { info: 'ANSWER' } },
        { if: '[ "$ANSWER" = yes ]', script: say('${#ANSWER}') },
        { if: ['true', 'false'], script: say('never'), exports: { skip: 'WHY' } },
        { if: 'false', jobs: [say('never')] },
        { if: 'true', ifNewBranch: true, script: say('any one will do; $WHY') },
      ],
    },
    lists: {
      stages: [
        {
          script: say('never'),
          commands: ['A=1 # a comment', 'sed "s/^/> /" <<E\n$A\nE\n', 'false', say('never')],
          allowFailure: '$CI',
        },
      ],
    },
  });
  expect(lines).toEqual({
    exported: ['out err 3 kept x y 3 unset unset'],
    conditions: ['4', 'any one will do; if'],
    lists: ['1'],
  });
});

it('runs a list of jobs in order and a map at once, and leaves a background process running', async () => {
  const meet = (mine, other) => ({
    timeout: '60s',
    script: `touch ${mine}; until [ -e ${other} ]; do sleep 0.05; done`,
  });
  const { lines, summary } = await run({
    order: {
      stages: [
        '(until [ -e asked ]; do sleep 0.05; done; touch answered) &',
        { jobs: { a: meet('a', 'b'), b: meet('b', 'a') } },
        { jobs: [`sleep 0.2; ${say(1)}`, say(2), meet('asked', 'answered')] },
      ],
    },
  });
  expect([lines, summary]).toEqual([{ order: ['1', '2'] }, { order: 'SUCCESS' }]);
});

it('ends as its stages do, with failStages and endStages afterwards', async () => {
  const after = {
    failStages: [say('fail $CNB_BUILD_FAILED_STAGE_NAME: $CNB_BUILD_FAILED_MSG')],
    endStages: [say('end $CNB_PIPELINE_STATUS'), 'false'],
  };
  const { lines, summary, code } = await run({
    passes: { stages: ['true'], ...after },
    fails: { stages: [{ name: 'bad', script: 'exit 4' }, say('never')], ...after },
    stops: { stages: ['exit 78', say('never')], ...after },
    allowed: { allowFailure: true, stages: ['false'] },
    late: { stages: [{ name: 'slow', script: 'sleep 100', timeout: '200ms' }] },
    hosted: { stages: [{ name: 'release', type: 'git:release' }] },
    workspace: { services: ['vscode'], stages: [say('never')] },
    plugin: { stages: [{ name: 'p', image: 'some/plugin' }] },
  });
  expect(lines).toEqual({
    passes: ['end success'],
    fails: ['fail bad: Job "bad" ended with code 4.', 'end error'],
    stops: ['end success'],
  });
  expect([code, summary]).toEqual([
    1,
    {
      passes: 'SUCCESS',
      fails: 'FAILURE Job "bad" ended with code 4.',
      stops: expect.stringMatching(/^SUCCESS .*code 78/),
      allowed: expect.stringMatching(/^SUCCESS .*allowFailure/),
      late: 'FAILURE Job "slow" failed. It ran longer than 0.2 seconds.',
      hosted: expect.stringMatching(/^FAILURE .*git:release belongs to CNB's hosted service/),
      workspace: expect.stringMatching(/^FAILURE .*vscode belongs/),
      plugin: expect.stringMatching(/^FAILURE .*--executor container/),
    },
  ]);
});

it('retries a job, a whole stage or the whole pipeline', async () => {
  const { lines, summary } = await run({
    job: { stages: [say('once'), { script: failsUntil(3), retry: 2 }] },
    stage: { stages: [say('once'), { retry: 5, jobs: [say('again'), failsUntil(2)] }] },
    pipeline: {
      retry: 1,
      stages: [{ script: say('$CNB_IS_RETRY [$X]'), exports: { code: 'X' } }, failsUntil(2)],
      failStages: [say('never')],
    },
    exhausted: { stages: [{ script: `${say('try')}; false`, retry: 1 }] },
  });
  expect(lines).toEqual({
    job: ['once'],
    stage: ['once', 'again', 'again'],
    pipeline: ['false []', 'true []'],
    exhausted: ['try', 'try'],
  });
  expect(summary).toEqual({
    job: 'SUCCESS',
    stage: 'SUCCESS',
    pipeline: 'SUCCESS',
    exhausted: expect.stringMatching(/^FAILURE/),
  });
});

it('finds no dead lock behind an await that has timed out', async () => {
  const folder = temporaryFolder();
  const [set, awaitFile] = [
    (name) => `touch ${folder}/${name}`,
    (name) => `until [ -e ${folder}/${name} ]; do sleep 0.1; done`,
  ];
  const briefly = (key) => task('cnb:await', { key }, { timeout: 500, allowFailure: true });
  const { stdout, summary } = await run({
    one: { stages: [briefly('two'), set('first'), awaitFile('second'), task('cnb:resolve', { key: 'one' })] },
    two: { stages: [awaitFile('first'), briefly('one'), set('second'), task('cnb:resolve', { key: 'two' })] },
  });
  expect(summary).toEqual({ one: expect.stringMatching(/^SUCCESS/), two: expect.stringMatching(/^SUCCESS/) });
  expect(stdout).not.toContain('dead lock');
});

it('hands data between pipelines, and finds a dead lock', async () => {
  const { lines, summary } = await run({
    waits: { stages: [task('cnb:await', { key: 'built' }, { exports: { 'a.b': 'B' } }), say('$B')] },
    gives: { env: { V: 'value' }, stages: [task('cnb:resolve', { key: 'built', data: { a: { b: '$V' } } })] },
    one: { stages: [task('cnb:await', { key: 'two' }), task('cnb:resolve', { key: 'one' })] },
    two: { stages: [task('cnb:await', { key: 'one' }), task('cnb:resolve', { key: 'two' })] },
  });
  const dead = expect.stringContaining('dead lock found.');
  expect([lines, summary]).toEqual([
    { waits: ['value'] },
    { waits: 'SUCCESS', gives: 'SUCCESS', one: dead, two: dead },
  ]);
});

it('keeps parallel jobs apart by a lock', async () => {
  const alone = { lock: { key: 'k', wait: true }, script: 'mkdir busy && sleep 0.2 && rmdir busy' };
  expect((await run({ locked: { stages: [{ jobs: { a: alone, b: alone, c: alone } }] } })).summary).toEqual({
    locked: 'SUCCESS',
  });
});

it('reads files, takes options from them, and measures coverage', async () => {
  const files = {
    'out/lcov.info': 'SF:a.js\nDA:1,1\nDA:2,0\nend_of_record\nSF:b.css\nDA:1,0\nDA:2,0\nend_of_record\n',
  };
  const { lines, summary, stdout } = await run(
    {
      read: {
        stages: [
          `printf 'filePath: %s.json' data >options.yml; printf '{"a": {"b": ["%s"]}}' $((6 * 7007)) >data.json`,
          { type: 'cnb:read-file', optionsFrom: 'options.yml', exports: { 'a.b[0]': 'B' } },
          say('$((B + 1))'),
        ],
      },
      enough: {
        stages: [task('testing:coverage', { lines: 50, allowExts: 'js' }, { exports: { lines: 'L' } }), say('$L')],
      },
      short: { env: { MINIMUM: 26 }, stages: [task('testing:coverage', { lines: '$MINIMUM' })] },
      none: { stages: [task('testing:coverage', { pattern: 'none', breakIfNoCoverage: true })] },
    },
    files,
  );
  expect(lines).toEqual({ read: ['42043'], enough: ['50'] });
  expect(stdout).not.toContain('42042');
  expect(summary).toMatchObject({
    short: expect.stringContaining('25% of the lines'),
    none: expect.stringContaining('No report'),
  });
});

it('applies another event or configuration', async () => {
  const config = JSON.stringify({ main: { api_trigger: { inline: { stages: [say('$GIVEN')] } } } });
  const child = { child: { stages: [{ script: 'printf "from $GIVEN"', exports: { stdout: 'ANSWER' } }] } };
  const stages = [
    task('cnb:apply', { event: 'api_trigger_x', sync: true }, { exports: { 'lastJobExports.ANSWER': 'A' } }),
    say('$A'),
    task('cnb:apply', { config }),
  ];
  const { lines } = await run({ parent: { env: { GIVEN: 'parent' }, stages } }, {}, { api_trigger_x: child });
  expect(lines).toEqual({ parent: ['from parent'], inline: ['parent'] });
});

it('runs the event that is asked for', async () => {
  const { directory } = new TestRepository({
    '.cnb.yml': `v1.*: {tag_push: [{stages: ['echo "is $CNB_BRANCH $CNB_IS_TAG"']}]}`,
  });
  const pawl = (event) => runCommand('pawl', ['run', '--executor', 'host', '--event', event], { cwd: directory });
  expect((await pawl('tag_push:v1.2')).stdout).toContain('| is v1.2 true');
  expect(await pawl('tag_push:v2')).toMatchObject({ code: 1, stderr: expect.stringContaining('No job') });
});
