import { startGitHost, temporaryFolder, TestRepository } from '@pawl/testing';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { checkOut } from './checkout';
import { parseCheckoutUrl, repositoryKey } from './checkout-url';

async function clone(origin, request = {}) {
  const directory = temporaryFolder();
  const repository = { url: origin.httpUrl ?? origin.url, branch: 'main' };
  await checkOut(
    { repository, sha: origin.git('rev-parse', 'main'), ...request },
    directory,
    new AbortController().signal,
  );
  return {
    git: (...args) => execFileSync('git', args, { cwd: directory, encoding: 'utf8' }).trim(),
    read: (file) => readFileSync(path.join(directory, file), 'utf8'),
    files: readdirSync(directory).filter((name) => name !== '.git'),
  };
}

describe('the options of a job', () => {
  let origin, first;
  beforeAll(() => {
    origin = new TestRepository({ 'a/1': '', 'b/2': '', 'c/3': '', top: '' });
    first = origin.git('rev-parse', 'HEAD');
    origin.git('branch', 'other');
    origin.commit({});
    origin.commit({});
  });

  it.each([
    [{}, '3', true],
    [{ GIT_SHALLOW_CLONE_DEPTH: '2' }, '2', true],
    [{ GIT_SHALLOW_CLONE: 'false', GIT_SHALLOW_CLONE_DEPTH: '1' }, '3', true],
    [{ GIT_SHALLOW_CLONE_DEPTH: '1', GIT_SHALLOW_CLONE_SINGLE_BRANCH: 'true' }, '1', false],
    [{ GIT_SHALLOW_CLONE_DEPTH: '1', GIT_SHALLOW_CLONE_SINCE: '4 weeks ago' }, '3', true],
    [{ GIT_SHALLOW_CLONE_SINCE: '@4000000000 +0000' }, '1', true],
  ])('%j', async (environment, commits, hasOtherBranches) => {
    const { git } = await clone(origin, { environment });
    expect([
      git('rev-list', '--count', 'HEAD'),
      git('branch', '-r').includes('other'),
      git('branch', '--show-current'),
    ]).toEqual([commits, hasOtherBranches, 'main']);
  });

  it('checks out only the sparse folders', async () => {
    expect((await clone(origin, { environment: { GIT_SPARSE_CHECKOUT_PATH: 'a c' } })).files).toEqual([
      'a',
      'c',
      'top',
    ]);
  });

  it('reaches a commit below the depth', async () => {
    const environment = { GIT_SHALLOW_CLONE_DEPTH: '1', GIT_SHALLOW_CLONE_SINGLE_BRANCH: 'true' };
    expect((await clone(origin, { sha: first, environment })).git('rev-parse', 'HEAD')).toBe(first);
  });

  it('reaches a commit whose branch is gone', async () => {
    expect((await clone(origin, { sha: first, origin: { ref: 'refs/heads/gone' } })).git('rev-parse', 'HEAD')).toBe(
      first,
    );
  });

  it('names a wrong value', async () => {
    await expect(clone(origin, { environment: { GIT_SHALLOW_CLONE_DEPTH: '1 --bare' } })).rejects.toThrow(
      'GIT_SHALLOW_CLONE_DEPTH must be',
    );
  });
});

it('merges a pull request into the base that was planned, however deep they part, and names a conflict', async () => {
  const origin = new TestRepository({ shared: 'first' });
  origin.git('checkout', '-q', '--detach');
  const sha = origin.commit({ pr: 'pr' });
  origin.git('update-ref', 'refs/pull/7/head', sha);
  origin.git('checkout', '-q', 'main');
  const base = origin.commit({ shared: 'planned' });
  const conflicting = origin.commit({ shared: 'later', pr: 'other' });
  const into = (baseSha) => ({
    sha,
    origin: { ref: 'refs/pull/7/head', base: { branch: 'main', sha: baseSha } },
    environment: { GIT_SHALLOW_CLONE_DEPTH: '1' },
  });
  const { read } = await clone(origin, into(base));
  expect([read('shared'), read('pr')]).toEqual(['planned', 'pr']);
  await expect(clone(origin, into(conflicting))).rejects.toThrow(/cannot be merged into main: CONFLICT.* pr$/);
});

it("takes a credential to its own host's submodules only, and leaves none in the clone", async () => {
  const [host, elsewhere] = await Promise.all([startGitHost(), startGitHost()]);
  try {
    const credential = { kind: 'password', username: 'git', password: 'open-sesame' };
    const origin = host.add('org/app', {}, 'open-sesame');
    const link = (module, url = module.httpUrl) => {
      origin.commit({ '.gitmodules': `[submodule "lib"]\npath = lib\nurl = ${url}\n` });
      origin.git('update-index', '--add', '--cacheinfo', `160000,${module.git('rev-parse', 'HEAD')},lib`);
      origin.git('commit', '-qm', 'link');
    };
    const library = host.add('org/lib', { file: 'library' }, 'open-sesame');
    const unlinked = origin.git('rev-parse', 'HEAD');
    link(library);
    const { read } = await clone(origin, { credential });
    expect(read('lib/file')).toBe('library');
    expect(read('.git/config') + read('.git/modules/lib/config')).not.toMatch(/sesame|helper/);

    const fork = (sha) => ({
      credential,
      pullRequest: { fromFork: true },
      origin: { ref: 'refs/pull/1/head', base: { branch: 'main', sha } },
    });
    expect((await clone(origin, fork(origin.git('rev-parse', 'HEAD')))).read('lib/file')).toBe('library');
    await expect(clone(origin, fork(unlinked))).rejects.toThrow('it asks for a credential');

    link(library, library.url);
    await expect(clone(origin, { credential })).rejects.toThrow("transport 'file' not allowed");
    link(elsewhere.add('org/lib', {}, 'open-sesame'));
    await expect(clone(origin, { credential })).rejects.toThrow('it asks for a credential');
    expect(new Set(elsewhere.received.map(({ headers }) => headers.authorization))).toEqual(new Set([undefined]));
    expect((await clone(origin, { credential, environment: { GIT_RECURSIVE_CLONE: 'false' } })).files).toContain('lib');
  } finally {
    await Promise.all([host.stop(), elsewhere.stop()]);
  }
});

describe('checkout URLs', () => {
  it.each([
    '--upload-pack=x',
    'ext::sh -c x',
    'ssh://-oProxyCommand=x/repo',
    'git@host.test:-x',
    'https://user:password@host.test/repo',
    'ssh://user:password@host.test/repo',
    'https://host.test/repo#-b',
    'https://host.test/repo#a..b',
  ])('refuses %s', (url) => expect(() => parseCheckoutUrl(url)).toThrow('checkoutUrl'));

  it('knows one repository by all of its URLs', () => {
    const urls = [
      'https://Host.test/Org/repo',
      'http://host.test:3000/org/repo.git/',
      'git@host.test:org/repo.git',
      'ssh://git@host.test:2222/org/repo.git',
    ];
    expect(new Set(urls.map(repositoryKey))).toEqual(new Set(['host.test/org/repo']));
  });
});
