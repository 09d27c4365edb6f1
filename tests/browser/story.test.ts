import { authApi, registryApi, runApi, secretApi } from '@pawl/contracts';
import { startGitHost, startPawl, temporaryFolder } from '@pawl/testing';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { launchChromium, Visitor } from './browser';
import { ONE_JOB, publishTemplates } from './showcase';

const MARKUP = '<img src=x onerror=alert(1)>';

let pawl, host, browser, visitor, page, gates;

// Steps wait for these files, so that the test decides when a job ends.
const awaitGate = (name) => `until [ -e ${gates}/${name} ]; do sleep 0.1; done`;
const openGate = (name) => writeFileSync(path.join(gates, name), '');

const pipelineFile = () => String.raw`
parameters:
  region: [eu, us]
shared:
  image: node:20
jobs:
  build:
    requires: [~commit]
    template: platform/node@stable
    steps:
      - test: |
          printf '\033[31mred %s\033[0m\n' "$(meta get parameters.region.value)"
          ${awaitGate('log')}
          echo '${MARKUP}'
          seq -f 'row %g' 3 100000
      - posttest: |
          meta set label '${MARKUP}'
          echo '<title>inert</title><script>document.title = "ran"</script>' > $SD_ARTIFACTS_DIR/report.html
  deploy:
    requires: [build]
    steps:
      - push: test -e ${gates}/deploy
  announce:
    requires: [deploy]
    steps:
      - say: echo done
`;

const button = (name) => page.getByRole('button', { name, exact: true });
const link = (name) => page.getByRole('link', { name, exact: true });
const inDialog = (name) => page.getByRole('dialog').getByRole('button', { name, exact: true });
const row = (table, text) =>
  page
    .getByRole('table', { name: table, exact: true })
    .getByRole('row')
    .filter({ has: page.getByText(text, { exact: true }) });
const runIs = (word) => page.getByRole('status', { name: 'Run status' }).getByText(word).waitFor();

beforeAll(async () => {
  gates = temporaryFolder();
  [pawl, host, browser] = await Promise.all([startPawl(), startGitHost(), launchChromium()]);
  await publishTemplates(pawl, host);
  visitor = await Visitor.open(browser, pawl.server.url);
  page = visitor.page;
});
afterEach(async () => expect([...(await visitor.violations()), ...visitor.takeProblems()]).toEqual([]));
afterAll(() => Promise.all([browser?.close(), pawl?.server.stop(), host?.stop()]));

describe('one visit, from signing in to signing out', () => {
  let runAddress, beforeTheMove;

  it('refuses a wrong token, and then signs in at the address that was asked for', async () => {
    await page.goto('/templates');
    await page.getByLabel('API token').fill('wrong');
    await button('Sign in').click();
    expect(await page.getByRole('alert').textContent()).toMatch(/token/i);
    expect(visitor.takeProblems()).toEqual([expect.stringContaining('401')]);
    await visitor.signIn(pawl.adminToken);
    await link('platform/node').waitFor();
  });

  it('creates a pipeline', async () => {
    const repository = host.add('shop/api', { 'screwdriver.yaml': pipelineFile() });
    repository.commit({}, MARKUP);
    await link('Pipelines').click();
    await button('New pipeline').click();
    await page.getByLabel('Checkout URL').fill(`${repository.httpUrl}#main`);
    await page.keyboard.press('Enter');
    await page.getByText('No runs yet').waitFor();
    expect(await page.title()).toBe('shop/api · Pipelines · Pawl');
  });

  it('starts a run with a parameter, and says why a job has not started', async () => {
    await button('Start').click();
    await page.getByLabel('region').selectOption('us');
    await inDialog('Start run').click();
    await runIs('Running');
    runAddress = page.url();
    await row('Jobs', 'deploy').getByText('deploy needs build, which has not ended').waitFor();
    expect(await page.getByRole('heading', { level: 1 }).textContent()).toBe(MARKUP);
  });

  it('follows a log in colour as it grows to 100,000 lines, and draws only those in view', async () => {
    // Until the builds have come, a job leads to its row.
    await page.getByRole('figure').locator('a[href*="/builds/"]', { hasText: 'build' }).click();
    const log = page.getByRole('region', { name: 'Log of test' });
    await page
      .getByRole('navigation', { name: 'Steps' })
      .getByRole('link', { name: /\btest\b/ })
      .click();
    expect(await log.getByText('red us').evaluate((span) => getComputedStyle(span).color)).toBe('rgb(255, 139, 139)');
    openGate('log');
    await log.getByText('row 100000').waitFor();
    expect(await log.getByRole('link').count()).toBeLessThan(150);
  });

  it('searches the log, and links to a line', async () => {
    const search = page.getByLabel('Search the log');
    await search.fill('ROW 5432');
    await page.getByText('1 of 11').waitFor();
    await search.press('Enter');
    await page.locator('.marked').getByText('row 54320').waitFor();
    await search.fill('onerror');
    await page.locator('.marked').getByText(MARKUP).waitFor();
    await page.locator('.marked').getByRole('link').click();
    await page.waitForURL(/\/builds\/\d+\/steps\/test#L\d+$/);

    await page.goto(page.url().replace(/#.*/, '?from=mail#L77777'));
    const [, number] = /row (\d+)/.exec(await page.locator('.marked').textContent());
    expect(Math.abs(number - 77_777)).toBeLessThan(10);
  });

  it('opens an artifact that cannot run its script', async () => {
    await link('Artifacts').click();
    const [report] = await Promise.all([page.context().waitForEvent('page'), link('report.html').click()]);
    await report.waitForLoadState();
    expect(await report.title()).toBe('inert');
    await report.close();
  });

  it('restarts the failed job, and watches the new run pass', async () => {
    await page.goto(runAddress);
    await runIs('Failed');
    await page.getByTitle(MARKUP).getByText(MARKUP).waitFor();
    await row('Jobs', 'announce').getByText('Not run', { exact: true }).waitFor();
    openGate('deploy');
    await button('Restart deploy').click();
    await inDialog('Restart').click();
    await runIs('Passed');
    expect(page.url()).not.toBe(runAddress);
    await row('Jobs', 'build').getByText('that result stands').waitFor();
    await row('Jobs', 'announce').getByText('Passed', { exact: true }).waitFor();
  });

  it("previews a tag's move, and moves it", async () => {
    const params = { kind: 'job', namespace: 'platform', name: 'node' };
    const stable = async () =>
      (await pawl.api.call(registryApi.get, { params })).tags.find(({ tag }) => tag === 'stable').version;
    await link('Templates').click();
    await link('platform/node').click();
    await link('Tags').click();
    await button('Move stable').click();
    await page.getByText('From 1.0.0 to 1.1.0: 1 changed').waitFor();
    await page.getByRole('dialog').locator('ins').getByText('echo found 0 vulnerabilities').waitFor();
    expect(await stable()).toBe('1.0.0');
    // The field for a time has whole seconds.
    beforeTheMove = new Date(Math.floor(Date.now() / 1000) * 1000);
    await inDialog('Move tag').click();
    await page.getByText('Moved from 1.0.0 to 1.1.0').waitFor();
    expect(await stable()).toBe('1.1.0');
  });

  it('looks back to before the move, and returns', async () => {
    await link('Audit').click();
    await link('Look back').click();
    await page.getByLabel('As of').fill(beforeTheMove.toISOString().slice(0, 19).replace(/:00$/, ''));
    await button('Look back').click();
    await link('platform/node').click();
    await link('Tags').click();
    await row('Tags', 'stable').getByText('1.0.0').waitFor();
    expect(await button('Move stable').count()).toBe(0);
    await button('Return to the present').click();
    await row('Tags', 'stable').getByText('1.1.0').waitFor();
  });

  it('fixes a file in the validator', async () => {
    await link('Validator').click();
    // `fill` selects behind the editor's back, which on a busy machine puts its cursor back before the text arrives.
    await page.getByRole('textbox', { name: 'File to validate' }).press('ControlOrMeta+a');
    await page.keyboard.insertText('jobs:\n  main:\n    requires: [~commit]\n    template: platform/node@stabel\n');
    await page.getByRole('list', { name: 'Diagnostics' }).getByText('did you mean').waitFor();
    expect(await page.locator('.cm-lintRange-error').textContent()).toBe('platform/node@stabel');
    expect(await visitor.violations()).toEqual([]);
    await button('Line 4').click();
    await page.keyboard.type('platform/node@stable');
    await page.getByText('Valid', { exact: true }).waitFor();
    await page.getByRole('table', { name: 'Job main' }).getByText('echo found 0 vulnerabilities').waitFor();
    await page.getByRole('figure').getByText('main').waitFor();
  });

  it('keeps a secret that it never shows, and deletes the pipeline only after its name is typed', async () => {
    const { id } = await pawl.createPipeline(ONE_JOB);
    await page.goto(`/pipelines/${id}/settings/secrets`);
    await button('New secret').click();
    await page.getByLabel('Name', { exact: true }).fill('DEPLOY_KEY');
    await page.getByLabel('Value').fill('a value for tests');
    await inDialog('Save').click();
    await row('Secrets', 'DEPLOY_KEY').waitFor();
    expect(await pawl.api.call(secretApi.ofPipeline, { params: { id } })).toMatchObject([
      { name: 'DEPLOY_KEY', allowInPR: false },
    ]);

    const name = await page.getByRole('heading', { level: 1 }).textContent();
    await link('General').click();
    await button(`Delete ${name}`).click();
    await page.getByLabel('to confirm').fill('another');
    expect(await page.locator('dialog form').evaluate((form) => form.checkValidity())).toBe(false);
    await page.getByLabel('to confirm').fill(name);
    await inDialog('Delete').click();
    await link('shop/api').waitFor();
    await link(name).waitFor({ state: 'detached' });
    await visitor.settled();
    // The news of the deletion may reach the old page before the answer does.
    expect(visitor.takeProblems().filter((problem) => !problem.includes('404'))).toEqual([]);
  });

  it('issues a token that works, grants a role and disables a job', async () => {
    const { id } = await pawl.createPipeline(ONE_JOB);
    await pawl.userToken('colleague');
    await page.goto(`/pipelines/${id}/settings/tokens`);
    await button('New token').click();
    await page.getByLabel('Name', { exact: true }).fill('deployer');
    await inDialog('Create').click();
    const token = await page.getByRole('status').locator('pre').textContent();
    expect(await pawl.api.withToken(token).call(authApi.whoAmI, {})).toMatchObject({
      kind: 'pipeline',
      pipelineId: id,
    });

    await link('Roles').click();
    await button('Add a user').click();
    await page.getByLabel('User name').fill('colleague');
    await page.getByLabel('Role', { exact: true }).selectOption('push');
    await inDialog('Add').click();
    await row('Roles', 'colleague').getByText('Push').waitFor();

    await link('Jobs').click();
    await button('Disable main').click();
    await page.getByLabel('Reason').fill('flaky');
    await inDialog('Disable').click();
    await row('Jobs', 'main').getByText('flaky').waitFor();
  });

  it("warns of a version's users before it is removed", async () => {
    await page.goto('/templates/job/platform/node/versions');
    await button('Remove version 1.0.0').click();
    await page.getByText('It is in use by 1 pipeline').waitFor();
    await page.getByLabel('to confirm').fill('1.0.0');
    await inDialog('Remove').click();
    await link('1.0.0').waitFor({ state: 'detached' });
    await visitor.settled();
    // The news of the removal may reach the open dialog before the answer does.
    expect(visitor.takeProblems().filter((problem) => !problem.includes('404'))).toEqual([]);
  });

  it('stops a run', async () => {
    const { id } = await pawl.createPipeline(ONE_JOB.replace('greet: echo hello', `wait: "${awaitGate('never')}"`));
    const run = await pawl.start(id);
    await page.goto(`/pipelines/${id}/events/${run.id}`);
    await button(`Stop run ${run.id}`).click();
    await inDialog('Stop').click();
    await runIs('Aborted');
    expect((await pawl.api.call(runApi.get, { params: { id: run.id } })).status).toBe('ABORTED');
  });

  it('says when the server is away, and catches up when it is back', async () => {
    await link('Pipelines').first().click();
    await link('shop/api').waitFor();
    await pawl.server.stop();
    await page.getByText('Reconnecting').waitFor();
    await pawl.server.restart();
    await pawl.createPipeline(ONE_JOB, { private: true });
    await page.getByText('Private').waitFor();
    await page.getByText('Reconnecting').waitFor({ state: 'detached' });
    expect(visitor.takeProblems().filter((problem) => !problem.includes('net::ERR_'))).toEqual([]);
  });

  it('signs out', async () => {
    await Promise.all([page.waitForEvent('load'), button('Sign out').click()]);
    await page.getByLabel('API token').waitFor();
    // A request of the old page may have been on its way when the session ended.
    expect(visitor.takeProblems().filter((problem) => !problem.includes('401'))).toEqual([]);
  });

  it('signs a reader in by a link, and offers nothing that needs more rights', async () => {
    await pawl.userToken('reader', { role: 'member' });
    const { url } = await pawl.api.call(authApi.createLink, {
      body: { username: 'reader', redirect: new URL(runAddress).pathname },
    });
    await page.goto(url);
    await row('Jobs', 'deploy').waitFor();
    await visitor.settled();
    expect(await page.getByRole('button', { name: /^Restart/ }).count()).toBe(0);
    expect(await link('Operations').count()).toBe(0);
  });
});
