import { temporaryFolder } from '@pawl/testing';
import {
  chmodSync,
  linkSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { Header } from 'tar';
import { pack, unpack } from './archive';

function archiveOf(...entries) {
  const blocks = entries.map((entry) => {
    const block = Buffer.alloc(512);
    new Header({ type: 'File', size: 0, mode: 0o644, mtime: new Date(0), ...entry }).encode(block);
    return block;
  });
  return path.join(temporaryFolder({ archive: Buffer.concat([...blocks, Buffer.alloc(1024)]) }), 'archive');
}

it('restores a folder under another name, with its modes and links', () => {
  const long = `${'deep/'.repeat(30)}far.txt`;
  const from = temporaryFolder({ '@env/bin/tool': 'run', [`@env/${long}`]: 'far' });
  chmodSync(path.join(from, '@env/bin/tool'), 0o755);
  symlinkSync('/no/such/python', path.join(from, '@env/bin/python'));
  linkSync(path.join(from, '@env/bin/tool'), path.join(from, '@env/twin'));
  const archive = path.join(from, 'archive');
  const to = path.join(temporaryFolder({ 'other/kept': 'kept', 'other/bin/python': 'replaced' }), 'other');

  pack(path.join(from, '@env'), archive);
  expect(unpack(archive, to)).toEqual([]);
  expect([long, 'twin', 'kept'].map((name) => readFileSync(path.join(to, name), 'utf8'))).toEqual([
    'far',
    'run',
    'kept',
  ]);
  expect(statSync(path.join(to, 'bin/tool')).mode & 0o100).toBe(0o100);
  expect(readlinkSync(path.join(to, 'bin/python'))).toBe('/no/such/python');
});

it('restores a single file into folders that do not exist yet', () => {
  const folder = temporaryFolder({ versions: 'v1' });
  pack(path.join(folder, 'versions'), path.join(folder, 'archive'));
  unpack(path.join(folder, 'archive'), path.join(folder, 'new/place'));
  expect(readFileSync(path.join(folder, 'new/place'), 'utf8')).toBe('v1');
});

it('lets no entry leave the target', () => {
  const folder = temporaryFolder({ 'outside/private': 'x', 'cache/kept': 'x' });
  const outside = path.join(folder, 'outside');
  symlinkSync(outside, path.join(folder, 'cache/old'));
  const refused = unpack(
    archiveOf(
      { path: 'top/../outside/climbed' },
      { path: path.join(outside, 'absolute') },
      { path: 'outside/sibling' },
      { path: 'top/old/through-old-link' },
      { path: 'top/hard', type: 'Link', linkpath: 'top/../outside/private' },
      { path: 'top/hard-through-link', type: 'Link', linkpath: 'top/old/private' },
      { path: 'top/new', type: 'SymbolicLink', linkpath: outside },
      { path: 'top/new/through-new-link' },
      { path: 'top/new/private', type: 'SymbolicLink', linkpath: 'elsewhere' },
    ),
    path.join(folder, 'cache'),
  );
  expect(readdirSync(outside)).toEqual(['private']);
  expect(statSync(path.join(outside, 'private')).nlink).toBe(1);
  expect(readdirSync(folder).sort()).toEqual(['cache', 'outside']);
  expect(refused).toEqual(expect.arrayContaining(['top/../outside/climbed', 'top/hard', 'cache/new/private']));
});

it('says that an archive is damaged', () => {
  const folder = temporaryFolder();
  writeFileSync(path.join(folder, 'archive'), 'not an archive');
  expect(() => unpack(path.join(folder, 'archive'), path.join(folder, 'to'))).toThrow('damaged');
});
