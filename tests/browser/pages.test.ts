import { authApi, registryApi, runApi, tokenApi } from '@pawl/contracts';
import { startGitHost, startMailServer, startPawl, temporaryFolder, until } from '@pawl/testing';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { launchChromium, Visitor } from './browser';
import { createShowcase } from './showcase';

const SIZES = { wide: { width: 1280, height: 800 }, narrow: { width: 375, height: 740 } };
const screenshots = process.env.PAWL_SCREENSHOTS;

let pawl, host, mail, browser, visitor, world;

beforeAll(async () => {
  [host, mail, browser] = await Promise.all([startGitHost(), startMailServer(), launchChromium()]);
  pawl = await startPawl({ env: { PAWL_SMTP_URL: mail.url } });
  world = await createShowcase(pawl, host);
  visitor = await Visitor.open(browser, pawl.server.url, {
    deviceScaleFactor: Number(process.env.PAWL_SCREENSHOT_SCALE ?? 1),
  });
}, 400_000);
afterAll(() => Promise.all([browser?.close(), pawl?.server.stop(), host?.stop(), mail?.stop()]));

/** In both themes and at both sizes: no violation, no sideways scrolling, no error shown or logged. */
async function expectSound(name) {
  const { page } = visitor;
  const faults = [];
  for (const [size, viewport] of Object.entries(SIZES)) {
    await page.setViewportSize(viewport);
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme });
      faults.push(...(await visitor.violations(colorScheme === 'dark' ? ['color-contrast'] : undefined)));
      if (screenshots) await page.screenshot({ path: path.join(screenshots, `${name}.${size}.${colorScheme}.png`) });
    }
    if (await page.evaluate('document.documentElement.scrollWidth > innerWidth')) faults.push(`too wide when ${size}`);
  }
  await page.setViewportSize(SIZES.wide);
  expect([...new Set(faults), ...(await page.getByRole('alert').allTextContents()), ...visitor.takeProblems()]).toEqual(
    [],
  );
}

const shop = (rest = '') => `/pipelines/${world.shop.id}${rest}`;
const run = (name) => `/pipelines/${world[name].pipelineId}/runs/${world[name].id}`;
const build = (rest = '') => shop(`/builds/${world.passed.builds.test.id}${rest}`);
const template = (rest = '') => `/templates/job/platform/node${rest}`;

it('sign-in', async () => {
  await visitor.page.goto('/');
  await visitor.page.getByLabel('API token').waitFor();
  await expectSound('sign-in');
});

describe('signed in', () => {
  beforeAll(async () => {
    await visitor.page.goto('/');
    await visitor.signIn(pawl.adminToken);
  });

  it.each(
    [
      ['pipelines', () => '/pipelines', 'Let a basket hold gift vouchers'],
      ['new-pipeline', () => '/pipelines', 'Checkout URL', 'New pipeline'],
      ['runs', shop, 'Cache prices at the edge'],
      ['start', shop, 'region', 'Start'],
      ['pulls', () => shop('/pulls'), 'PR 7'],
      ['run', () => run('passed'), 'purge'],
      ['failed-run', () => run('failed'), 'Not run'],
      ['rejected-run', () => run('rejected'), 'did you mean'],
      ['cnb-run', () => run('cnb'), 'spelling'],
      ['build', () => build('/steps/test#L3'), '214 passed'],
      ['artifacts', () => build('/artifacts'), 'coverage.html'],
      ['metadata', () => shop(`/builds/${world.passed.builds.release.id}/metadata`), 'image.tag'],
      ['configuration', () => build('/configuration'), 'overrides'],
      ['provenance', () => build('/provenance'), 'platform/node@1.0.0'],
      ['settings', () => shop('/settings'), 'Visibility'],
      ['jobs', () => shop('/settings/jobs'), 'smoke'],
      ['secrets', () => shop('/settings/secrets'), 'NPM_TOKEN'],
      ['tokens', () => shop('/settings/tokens'), 'No tokens'],
      ['roles', () => shop('/settings/roles'), 'also changes settings'],
      ['repository', () => shop('/settings/repository'), '/v4/webhooks'],
      ['notifications', () => shop('/settings/notifications'), 'shop@example.com'],
      ['templates', () => '/templates', 'Trusted'],
      ['pipeline-templates', () => '/templates/pipeline', 'platform/library'],
      ['namespace', () => '/templates/namespaces/platform', 'platform/node'],
      ['template', template, 'template: platform/node@1.1.0'],
      ['pipeline-template', () => '/templates/pipeline/platform/library', 'template: platform/library@1.0.0'],
      ['versions', () => template('/versions'), 'since 1.0.0'],
      ['tags', () => template('/tags'), 'Set to 1.0.0'],
      ['move-tag', () => template('/tags'), 'No pipeline breaks', 'Move stable'],
      ['compare', () => template('/compare'), '+ node:22'],
      ['usage', () => template('/usage'), 'shop/storefront'],
      ['past', () => `${shop()}?asOf=${world.passed.createTime}`, 'This is how things stood'],
      ['validator', () => '/validator', 'npm publish'],
      ['audit', () => '/audit', 'UserSignedIn'],
      ['look-back', () => '/audit/past', 'As of'],
      ['exposure', () => '/audit/exposure?template=platform/node@1.0', 'NPM_TOKEN'],
      ['verification', () => '/audit/verification', 'The hash chains are intact'],
      ['operations', () => '/operations', 'Nothing is parked'],
      ['users', () => '/users', 'grace@example.com'],
      ['account', () => '/account', 'A token acts as you'],
      ['not-found', () => '/pipelines/1/nothing', 'There is no page at this address'],
    ].map(([name, address, text, button]) => ({ name, address, text, button })),
  )('$name', async ({ name, address, text, button }) => {
    const { page } = visitor;
    await page.goto(address());
    if (button) await page.getByRole('button', { name: button, exact: true }).click();
    await page.getByText(text).first().waitFor();
    await expectSound(name);
  });
});

// These change the showcase, so they come after its pages.
describe('on the pages', () => {
  const params = { kind: 'job', namespace: 'platform', name: 'node' };
  let page;

  const button = (name) => page.getByRole('button', { name, exact: true });
  const inDialog = (name) => page.getByRole('dialog').getByRole('button', { name, exact: true });
  const row = (text) => page.getByRole('row').filter({ has: page.getByText(text, { exact: true }) });
  const cookieOf = (answer) => answer.headers.get('set-cookie').split(';')[0];
  const whoHas = async (cookie) => (await fetch(`${pawl.server.url}/v4/auth/me`, { headers: { cookie } })).json();

  beforeAll(async () => {
    page = visitor.page;
    await page.goto((await pawl.api.call(authApi.createLink, { body: {} })).url);
  });
  afterEach(() => expect(visitor.takeProblems()).toEqual([]));

  it('an administrator adds a user, makes a link that signs her in, and disables her', async () => {
    await page.goto('/users');
    await button('New user').click();
    await page.getByLabel('Name', { exact: true }).fill('Ada');
    await page.getByLabel('Role', { exact: true }).selectOption('auditor');
    await inDialog('Create').click();
    await button('Make a sign-in link for ada').click();
    await inDialog('Make link').click();
    const link = await page.getByRole('status').locator('pre').textContent();
    const cookie = cookieOf(await fetch(link, { redirect: 'manual' }));
    expect(await whoHas(cookie)).toMatchObject({ username: 'ada', role: 'auditor' });

    await button('Change ada').click();
    await page.getByLabel('Disabled').check();
    await inDialog('Save').click();
    await row('ada').locator('.pill', { hasText: 'Disabled' }).waitFor();
    expect(await whoHas(cookie)).toMatchObject({ kind: 'anonymous' });
    await expect(pawl.api.call(authApi.createLink, { body: { username: 'ada' } })).rejects.toThrow('is disabled');
  });

  it('a user who replaces the token of his session reads its new value, and only that session goes on', async () => {
    const token = await pawl.userToken('rotating');
    const elsewhere = cookieOf(await pawl.api.send(authApi.signInWithToken, { body: { token } }));
    const user = await Visitor.open(browser, pawl.server.url);
    await user.page.goto('/account');
    await user.signIn(token);
    await user.page.getByRole('button', { name: 'Replace test' }).click();
    await user.page.getByRole('dialog').getByRole('button', { name: 'Replace' }).click();
    const api = pawl.api.withToken(await user.page.getByRole('status').locator('pre').textContent());
    const [{ name, value }] = await user.page.context().cookies();
    await user.page.context().close();
    expect(await whoHas(`${name}=${value}`)).toMatchObject({ username: 'rotating' });
    expect(await whoHas(elsewhere)).toMatchObject({ kind: 'anonymous' });

    const [{ id }] = await api.call(tokenApi.list, {});
    await api.call(tokenApi.revoke, { params: { id } });
    expect(await whoHas(`${name}=${value}`)).toMatchObject({ kind: 'anonymous' });
  });

  it('an expired token says so, and gets no new value that would never work', async () => {
    // A busy server may see the time only once it has passed.
    const { id, expiresAt } = await until(() =>
      pawl.api
        .call(tokenApi.create, { body: { name: 'brief', expiresAt: new Date(Date.now() + 500).toISOString() } })
        .catch(() => undefined),
    );
    await until(() => Date.now() > Date.parse(expiresAt));
    await expect(pawl.api.call(tokenApi.refresh, { params: { id } })).rejects.toThrow('has expired');
    await page.goto('/account');
    await row('brief').getByText('Expired').waitFor();
  });

  it('an owner deprecates one version, and withdraws that', async () => {
    const deprecations = async () =>
      (await pawl.api.call(registryApi.versions, { params })).map(({ deprecation }) => deprecation);
    await page.goto(template('/versions'));
    await button('Deprecate version 1.0.0').click();
    await page.getByLabel('Message').fill('Use <b>1.1</b>');
    await inDialog('Deprecate').click();
    await row('1.0.0').getByRole('paragraph').getByText('Use <b>1.1</b>').waitFor();
    expect(await deprecations()).toEqual([undefined, 'Use <b>1.1</b>']);
    await button('Withdraw the deprecation of 1.0.0').click();
    await inDialog('Withdraw').click();
    await button('Deprecate version 1.0.0').waitFor();
    expect(await deprecations()).toEqual([undefined, undefined]);
  });

  it('a tag that someone else has moved is previewed anew, and then moves', async () => {
    await page.goto(template('/tags'));
    await button('New tag').click();
    await page.getByLabel('Tag', { exact: true }).fill('beta');
    await page.getByText('None follows beta').waitFor();
    await pawl.api.call(registryApi.moveTagSafely, { params: { ...params, tag: 'beta' }, body: { version: '1.0.0' } });
    await inDialog('Set tag').click();
    await page.getByRole('alert').waitFor();
    expect(visitor.takeProblems()).toEqual([expect.stringContaining('409')]);
    await inDialog('Set tag').click();
    await page.getByText('Moved from 1.0.0 to 1.1.0').waitFor();
  });

  it('a job that has not started leads to the reason, and a page past the last says that it is', async () => {
    await page.setViewportSize({ width: 1280, height: 500 });
    await page.goto(run('failed'));
    await visitor.settled();
    await page.getByRole('figure').getByRole('link', { name: 'release' }).dispatchEvent('click');
    await until(() => page.evaluate('document.getElementById("job-release").getBoundingClientRect().top < 500'));
    await page.setViewportSize(SIZES.wide);

    await page.goto(shop('?page=2'));
    await page.getByText('Nothing on this page').waitFor();
  });

  it('a run keeps the lines of a parameter, and the log of one that is stopped is read to its end', async () => {
    const gate = path.join(temporaryFolder(), 'open');
    const { id } = await pawl.createPipeline(String.raw`
parameters: { notes: "one\ntwo" }
jobs:
  main:
    image: node
    requires: [~commit]
    steps:
      - count: seq -f 'row %g' 20500
      - wait: sleep 1000
      - teardown-tidy: echo tidying; until [ -e ${gate} ]; do sleep 0.1; done; echo tidied
`);
    await page.goto(`/pipelines/${id}`);
    await button('Start').click();
    await inDialog('Start run').click();
    await page.waitForURL(/\/runs\/\d+$/);
    const runId = Number(page.url().split('/').at(-1));
    const { id: buildId, meta } = await until(async () => {
      const { main } = await pawl.builds(runId);
      return main?.steps.some(({ name, startTime }) => name === 'wait' && startTime) && main;
    });
    expect(meta.parameters.notes.value).toBe('one\ntwo');

    // The first answer ends at line 20,000.
    await page.goto(`/pipelines/${id}/builds/${buildId}/steps/count#L19999`);
    await page.getByText(/^20,50\d lines$/).waitFor();
    await visitor.settled();
    expect(await page.locator('.marked').count()).toBe(1);

    await pawl.api.call(runApi.stop, { params: { id: runId } });
    await until(async () => (await pawl.log(buildId, 'teardown-tidy')).includes('tidying'));
    await page.getByRole('link', { name: 'teardown-tidy' }).click();
    await page.getByText('tidying', { exact: true }).waitFor();
    writeFileSync(gate, '');
    await page.getByText('tidied', { exact: true }).waitFor();
  });
});
