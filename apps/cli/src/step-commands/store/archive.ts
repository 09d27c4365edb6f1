import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { create, extract, type ReadEntry } from 'tar';
import { realPath, within } from './paths';

/** Packs a file or a folder as a .tar.gz. Links inside a folder stay links. */
export function pack(source: string, archive: string): void {
  const real = realPath(path.resolve(source));
  const cwd = path.dirname(real);
  const filter = (entry: string): boolean => path.resolve(cwd, entry) !== realPath(archive);
  create({ sync: true, portable: true, file: archive, cwd, filter, gzip: { level: 1 } }, [`./${path.basename(real)}`]);
}

/** Unpacks what `pack` made as `target`, over whatever is there. Gives the entries that it refused: none leaves `target`. */
export function unpack(archive: string, target: string): string[] {
  const root = realPath(path.resolve(target));
  const cwd = path.dirname(root);
  const refused: string[] = [];
  const links: { name: string; to: string }[] = [];
  const relocate = (name: string): string | undefined => {
    const parts = name.split('/').filter((part) => part !== '' && part !== '.');
    const safe = parts.length > 0 && !parts.includes('..') && !name.startsWith('/');
    return safe ? path.join(path.basename(root), ...parts.slice(1)) : undefined;
  };
  const admit = (entry: ReadEntry): boolean => {
    const name = relocate(entry.path);
    const linkpath = entry.type === 'Link' ? relocate(entry.linkpath ?? '') : (entry.linkpath ?? '');
    if (name === undefined || linkpath === undefined) refused.push(entry.path);
    // A link may point anywhere, as that of a virtualenv does. It is made last, so that nothing is written through it.
    else if (entry.type === 'SymbolicLink') links.push({ name, to: linkpath });
    else return Boolean(Object.assign(entry, { path: name, linkpath: linkpath || undefined }));
    return false;
  };
  mkdirSync(cwd, { recursive: true });
  try {
    extract({
      sync: true,
      file: archive,
      cwd,
      preserveOwner: false,
      filter: (_name, entry) => admit(entry as ReadEntry),
      onwarn(_code, message, { entry }) {
        refused.push(`${(entry as ReadEntry | undefined)?.path ?? 'an entry'} (${message})`);
      },
    });
  } catch (error) {
    throw new Error(`The archive is damaged or cannot be unpacked: ${(error as Error).message}`);
  }
  for (const { name, to } of links) {
    const link = path.join(cwd, name);
    if (within(root, realPath(path.dirname(link))) === undefined) {
      refused.push(name);
      continue;
    }
    mkdirSync(path.dirname(link), { recursive: true });
    rmSync(link, { recursive: true, force: true });
    symlinkSync(to, link);
  }
  return refused;
}
