import { createWriteStream } from 'node:fs';
import { chmod, constants, mkdir, open, readdir, readlink, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';

const isWithin = (root: string, file: string): boolean => `${file}${path.sep}`.startsWith(`${root}${path.sep}`);

/**
 * Copies a file or folder of a build to a place where no container can change it. The build made these files, so a link
 * is followed only while it stays in `root`, the real path of the build's folder.
 */
export async function copyOutOfBuild(
  root: string,
  source: string,
  target: string,
  above: string[] = [],
): Promise<void> {
  const shown = path.relative(root, source);
  const outside = (): Error => new Error(`${shown} leads out of the build's folder.`);
  if (!isWithin(root, source)) throw outside();
  const real = await realpath(source).catch(() => {
    throw new Error(`${shown} does not exist.`);
  });
  if (!isWithin(root, real)) throw outside();
  if (above.includes(real)) throw new Error(`${shown} is a link to a folder that holds it.`);

  const status = await stat(real);
  if (status.isDirectory()) {
    await mkdir(target, { recursive: true });
    for (const name of await readdir(real))
      await copyOutOfBuild(root, path.join(source, name), path.join(target, name), [...above, real]);
    return;
  }
  if (!status.isFile()) throw new Error(`${shown} is neither a file nor a folder.`);

  const file = await open(real, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    // A running container may have swapped a folder for a link since the check.
    if (process.platform === 'linux' && !isWithin(root, await readlink(`/proc/self/fd/${file.fd}`))) throw outside();
    await mkdir(path.dirname(target), { recursive: true });
    await pipeline(file.createReadStream(), createWriteStream(target));
    await chmod(target, (status.mode & 0o777) | 0o600);
  } finally {
    await file.close();
  }
}
