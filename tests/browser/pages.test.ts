import { startGitHost, startMailServer, startPawl } from '@pawl/testing';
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
