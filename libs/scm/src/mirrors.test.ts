import { NO_COMMIT } from '@pawl/contracts';
import { startGitHost, temporaryFolder, TestRepository } from '@pawl/testing';
import { existsSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { localRef } from './mirror';
import { Mirrors } from './mirrors';

function setUp(files = { 'a.txt': 'one' }) {
  const origin = new TestRepository(files);
  const folder = temporaryFolder();
  const mirrors = new Mirrors(folder);
  const open = ({ branch = 'main', ...request } = {}) =>
    mirrors.open({ repository: { url: origin.url, branch }, ...request });
  return { origin, open, mirrorFolder: () => path.join(folder, readdirSync(folder)[0]) };
}
const text = async (snapshot, file) => (await snapshot.readFile(file))?.toString();

it('reads the head of a branch, or an older commit', async () => {
  const { origin, open } = setUp();
  const first = origin.git('rev-parse', 'HEAD');
  const second = origin.commit({ 'a.txt': 'two' }, '$(touch x) --help\n\nüber');
  const head = await open({ expectedFiles: ['a.txt', 'missing'] });
  expect(head.commit).toEqual({
    sha: second,
    message: '$(touch x) --help\n\nüber',
    author: { name: 'tester', email: 'tester@example.com' },
    origin: { ref: 'refs/heads/main' },
  });
  expect([head.isHead, head.changedFiles, await text(head, 'a.txt'), await text(head, 'missing')]).toEqual([
    true,
    undefined,
    'two',
    undefined,
  ]);
  const older = await open({ sha: first.slice(0, 8) });
  expect([older.commit.sha, older.isHead, await text(older, './a.txt')]).toEqual([first, false, 'one']);
});

it('follows links inside the tree, and reads nothing outside it', async () => {
  const { origin, open } = setUp({ 'dir/a.txt': 'one' });
  symlinkSync('dir/a.txt', path.join(origin.directory, 'inside'));
  symlinkSync(path.join(temporaryFolder({ secret: 'x' }), 'secret'), path.join(origin.directory, 'outside'));
  origin.commit({});
  const names = ['outside', 'inside', 'dir', '../x', 'a\nb'];
  const snapshot = await open({ expectedFiles: names });
  expect(await Promise.all(names.map((name) => text(snapshot, name)))).toEqual([
    undefined,
    'one',
    undefined,
    undefined,
    undefined,
  ]);
});

it('takes odd branch names as text, and refuses what is no name', async () => {
  const { origin, open } = setUp();
  for (const branch of ['--upload-pack=false', '$(false);x', 'a', 'a/b']) {
    origin.git('update-ref', `refs/heads/${branch}`, 'HEAD');
    expect((await open({ branch })).commit.origin.ref).toBe(`refs/heads/${branch}`);
    origin.git('update-ref', '-d', `refs/heads/${branch}`);
  }
  await expect(open({ branch: 'main:refs/x' })).rejects.toThrow('is not a valid name');
  await expect(open({ branch: 'gone' })).rejects.toThrow('it has no refs/heads/gone');
  await expect(open({ sha: '--all' })).rejects.toThrow('is not the hash of a commit');
  await expect(open({ sha: 'f'.repeat(40) })).rejects.toThrow('it has no commit ffff');
});

it('lists what a push changes: both ends of a move, a forced push, and a new branch', async () => {
  const { origin, open } = setUp({ 'old/a b.txt': 'one' });
  const changes = async (since, branch = 'main') =>
    (await open({ branch, revision: { kind: 'branch', since, forkedFrom: 'main' } })).changedFiles;
  const first = origin.git('rev-parse', 'HEAD');
  const dropped = origin.commit({ 'dropped.txt': '' });
  origin.git('reset', '--hard', first);
  origin.git('mv', 'old', 'né');
  origin.commit({});
  expect(await changes(first)).toEqual(['né/a b.txt', 'old/a b.txt']);
  expect(await changes(dropped)).toEqual(['dropped.txt', 'né/a b.txt', 'old/a b.txt']);
  expect(await changes('e'.repeat(40))).toBeUndefined();
  origin.git('checkout', '-qb', 'topic', first);
  origin.commit({ 'topic.txt': '' });
  expect(await changes(NO_COMMIT, 'topic')).toEqual(['topic.txt']);
});

it('gives the commit of an annotated tag, even where a branch has its name', async () => {
  const { origin, open } = setUp();
  const sha = origin.git('rev-parse', 'HEAD');
  origin.git('tag', '-am', 'release', 'main');
  origin.commit({ 'a.txt': 'two' });
  const snapshot = await open({
    revision: { kind: 'tag', name: 'main' },
    sha: origin.git('rev-parse', 'refs/tags/main'),
    expectedFiles: ['a.txt'],
  });
  expect([snapshot.commit.sha, snapshot.isHead, await text(snapshot, 'a.txt')]).toEqual([sha, false, 'one']);
});

it.each(['refs/pull/7/head', 'refs/merge-requests/7/head'])(
  'finds a pull request at %s, with its own changes only',
  async (ref) => {
    const { origin, open } = setUp();
    origin.git('checkout', '-q', '--detach');
    const sha = origin.commit({ 'pr.txt': 'pr' });
    origin.git('update-ref', ref, sha);
    origin.git('checkout', '-q', 'main');
    const base = origin.commit({ 'a.txt': 'moved on' });
    const snapshot = await open({ revision: { kind: 'pull-request', number: 7 } });
    expect(snapshot).toMatchObject({
      isHead: false,
      changedFiles: ['pr.txt'],
      commit: { sha, origin: { ref, base: { branch: 'main', sha: base } } },
    });
    expect(await text(snapshot, 'pr.txt')).toBe('pr');
  },
);

it('fetches from a repository on this machine only when it cannot see that nothing has moved', async () => {
  const { origin, open, mirrorFolder } = setUp();
  const fetches = async () => {
    const trace = path.join(mirrorFolder(), 'FETCH_HEAD');
    rmSync(trace, { force: true });
    expect((await open()).commit.sha).toBe(origin.git('rev-parse', 'main'));
    return existsSync(trace);
  };
  await open();
  expect(await fetches()).toBe(false);
  origin.commit({});
  expect(await fetches()).toBe(true);
  origin.commit({});
  origin.git('pack-refs', '--all');
  expect(await fetches()).toBe(true);
  origin.git('update-ref', '-d', 'refs/heads/main');
  await expect(open()).rejects.toThrow('it has no refs/heads/main');
});

it('recovers from what a killed process leaves behind', async () => {
  const { origin, open, mirrorFolder } = setUp();
  await open();
  const damages = [
    () => writeFileSync(path.join(mirrorFolder(), `${localRef('refs/heads/main')}.lock`), ''),
    () => rmSync(path.join(mirrorFolder(), 'HEAD')),
    () => writeFileSync(path.join(mirrorFolder(), localRef('refs/heads/main')), ''),
    () => writeFileSync(path.join(mirrorFolder(), localRef('refs/heads/main')), `${'d'.repeat(40)}\n`),
  ];
  for (const damage of damages) {
    damage();
    const sha = origin.commit({});
    expect((await open()).commit.sha).toBe(sha);
  }
});

it('shows a mirror only to those whose credential opens the repository, and shares fetches that wait', async () => {
  const host = await startGitHost();
  try {
    const password = `p "$x' \\n%s`;
    const origin = host.add('org/private', { 'a.txt': 'one' }, password);
    const mirrors = new Mirrors(temporaryFolder());
    const request = { repository: { url: origin.httpUrl, branch: 'main' }, sha: origin.git('rev-parse', 'HEAD') };
    const credential = { kind: 'password', username: 'git', password };
    await Promise.all([1, 2, 3, 4].map(() => mirrors.open({ ...request, credential })));
    expect(host.received.filter(({ url, headers }) => url.includes('info/refs') && headers.authorization)).toHaveLength(
      1,
    );
    await expect(mirrors.open(request)).rejects.toThrow('it asks for a credential');
    await expect(mirrors.open({ ...request, credential: { ...credential, password: 'x' } })).rejects.toThrow(
      'does not accept',
    );
  } finally {
    await host.stop();
  }
});
