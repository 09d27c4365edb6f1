import { allEndpoints } from '@pawl/contracts';
import { startMailServer, startPawl, type TestPawl } from '@pawl/testing';
import { type Entry, everyone, readers, table } from './route-table/table';
import { type Caller, PRIVATE_TEXT, SECRET_VALUE, World } from './route-table/world';

const routes = allEndpoints.flatMap(({ method, path, aliases = [] }) => {
  const key = `${method} ${path.replace(/^\/v4\/pipeline\/template\b/, '/v4/pipeline/templates')}`;
  return [path, ...aliases].map((each) => ({ key, method, path: each }));
});

let pawl: TestPawl;
let world: World;
let mail: Awaited<ReturnType<typeof startMailServer>>;

beforeAll(async () => {
  mail = await startMailServer();
  pawl = await startPawl({
    executor: 'none',
    env: { PAWL_GUEST_ACCESS: 'true', PAWL_LEASE_SECONDS: '3600', PAWL_SMTP_URL: mail.url },
  });
  world = await World.create(pawl);
});
afterAll(async () => {
  await pawl.server.stop();
  await mail.stop();
});

function partsOf(entry: Entry) {
  const [allowed, sample = {}] = (Array.isArray(entry[0]) ? entry : [entry]) as Exclude<Entry, Caller[]>;
  return { allowed, ...(typeof sample === 'function' ? sample(world) : sample) };
}

/** Any other failure, such as a 409, comes after the check of rights: the refusals of the same request prove that. */
function verdictOn(caller: Caller, { status, text }: { status: number; text: string }, hides = false): string {
  if (text.includes(SECRET_VALUE) && caller !== 'build') return 'sees the secret';
  if (text.includes(PRIVATE_TEXT) && ![...readers, 'runner'].includes(caller)) return 'sees the private pipeline';
  if (status >= 500 || (status === 400 && text.includes('Invalid request'))) return `${status} ${text}`;
  return status === 401 || status === 403 || (hides && status === 404) ? 'refused' : 'let in';
}

it('has an entry for every route, and a route for every entry', () => {
  expect(Object.keys(table).sort()).toEqual([...new Set(routes.map(({ key }) => key))].sort());
  expect([...everyone].sort()).toEqual(Object.keys(world.tokens).sort());
});

it.each(Object.keys(table).flatMap((entry) => routes.filter(({ key }) => key === entry)))(
  '$method $path',
  async ({ key, method, path }) => {
    const { allowed, query, before, ...sample } = partsOf(table[key] ?? []);
    await before?.(world);
    const wrong: Record<string, string> = {};
    let target: string | undefined;
    for (const caller of Object.keys(world.tokens) as Caller[]) {
      target ??= await world.pathOf(method, path);
      const answer = await world.send(caller, method, query ? `${target}?${query}` : target, sample);
      const verdict = verdictOn(caller, answer, sample.hides);
      if (verdict !== (allowed.includes(caller) ? 'let in' : 'refused'))
        wrong[caller] = `${verdict} (${answer.status} ${answer.text.slice(0, 100)})`;
      if (verdict !== 'refused') target = undefined;
    }
    expect(wrong).toEqual({});
  },
);
