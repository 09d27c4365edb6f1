import { startPawl, until } from '@pawl/testing';
import { launchChromium, Visitor } from './browser';

let pawl, browser;

beforeAll(async () => {
  [pawl, browser] = await Promise.all([startPawl({ env: { PAWL_DEMO: '1' } }), launchChromium()]);
});
afterAll(() => Promise.all([browser?.close(), pawl?.server.stop()]));

it('prints a link that signs in once and opens the example run', async () => {
  const link = await until(() => /http\S+\/v4\/auth\/links\/\S+(?=\n)/.exec(pawl.server.output())?.[0]);
  const first = await Visitor.open(browser, pawl.server.url);
  await first.page.goto(link);
  await first.page.getByRole('heading', { name: 'Add the application example' }).waitFor();
  await first.page.getByRole('status', { name: 'Run status' }).getByText('Passed').waitFor();

  const second = await Visitor.open(browser, pawl.server.url);
  await second.page.goto(link);
  await second.page.getByText('That link has been used or has expired').waitFor();
  expect([...(await second.violations()), ...first.takeProblems(), ...second.takeProblems()]).toEqual([]);
});
