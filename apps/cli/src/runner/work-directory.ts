import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { lstat, mkdir, realpath, rm } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';

// The shortest limit on the path of a socket, that of macOS.
const MAX_SOCKET_PATH = 103;

export interface WorkDirectory {
  path: string;
  release(): Promise<void>;
}

/**
 * A runner starts by removing the builds that it finds in its folder, so no two may share one. Without a given folder it takes the
 * first free one under `parent`, which after a crash is the one to clean.
 */
export async function claimWorkDirectory(given: string | undefined, parent: string): Promise<WorkDirectory> {
  for (let slot = 1; ; slot++) {
    const wanted = given ?? path.join(parent, String(slot));
    await mkdir(wanted, { recursive: true, mode: 0o700 });
    const directory = await realpath(wanted);
    const lock = await listenAlone(lockOf(directory));
    if (lock) return { path: directory, release: () => new Promise((resolve) => lock.close(() => resolve())) };
    if (given) throw new Error(`Another runner is using ${directory}. Give each its own --work-dir.`);
  }
}

function lockOf(directory: string): string {
  const inside = path.join(directory, 'lock');
  if (Buffer.byteLength(inside) <= MAX_SOCKET_PATH) return inside;
  return path.join(tmpdir(), `pawl-${createHash('sha256').update(directory).digest('hex').slice(0, 16)}.lock`);
}

/** The lock is a socket, because that stops answering when its process dies, however it dies. */
async function listenAlone(file: string, mayTakeOver = true): Promise<Server | undefined> {
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await once(server.listen(file), 'listening');
    return server;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
  }
  const probe = connect(file);
  const answers = await once(probe, 'connect').then(Boolean, () => false);
  probe.destroy();
  if (answers || !mayTakeOver) return undefined;
  if ((await lstat(file).catch(() => undefined))?.isSocket() === false)
    throw new Error(`${file} is not a runner's. Give the runner a --work-dir of its own.`);
  await rm(file, { force: true });
  return listenAlone(file, false);
}
