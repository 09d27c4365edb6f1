import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { codeOf, pause } from './standard-streams';

// A lock is held for a moment, or else renewed, so one that stays the same for this long has lost its owner.
const ABANDONED_AFTER_MS = 30_000;
const RENEW_MS = 5000;

/** What `holdLock` has. */
let held: { lock: string; owner: string } | undefined;

export const uniqueName = (): string => `${process.pid}-${Math.random().toString(36).slice(2)}`;

export function readIfPresent(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** A reader sees the old text or all of the new, even if this process is killed. */
export function replaceFile(file: string, text: string): void {
  const partial = `${file}.${uniqueName()}`;
  writeFileSync(partial, text);
  renameSync(partial, file);
}

/**
 * Runs `work` while no other process holds the file's lock. Node has no flock, so the lock is a folder that holds an
 * entry with its owner's name: a rename succeeds only onto an empty folder, and removing a dead owner by that name can
 * never remove a live one.
 */
export function withLock<T>(file: string, work: () => T): T {
  const lock = `${file}.holder`;
  if (held && existsSync(path.join(lock, held.owner))) return work();
  if (held?.lock === lock) throw new Error(`The lock of ${file} was lost while this process stood still.`);
  const owner = take(lock);
  try {
    return work();
  } finally {
    free(lock, owner);
  }
}

/** Holds the lock for as long as `work` takes, which must leave this thread free. Within it, `withLock` does not wait. */
export async function holdLock<T>(file: string, work: () => Promise<T>): Promise<T> {
  const hold = (held = { lock: `${file}.holder`, owner: take(`${file}.holder`) });
  const renewal = setInterval(() => {
    const owner = newOwner();
    attempt(() => {
      renameSync(path.join(hold.lock, hold.owner), path.join(hold.lock, owner));
      hold.owner = owner;
    });
  }, RENEW_MS);
  try {
    return await work();
  } finally {
    clearInterval(renewal);
    held = undefined;
    free(hold.lock, hold.owner);
  }
}

const newOwner = (): string => `${processSpace()}-${uniqueName()}`;

function take(lock: string): string {
  const owner = newOwner();
  const claim = `${lock}.${owner}`;
  try {
    mkdirSync(claim);
  } catch (error) {
    throw codeOf(error) === 'ENOENT' ? new Error(`The folder ${path.dirname(lock)} does not exist.`) : error;
  }
  mkdirSync(path.join(claim, owner));
  acquire(claim, lock);
  return owner;
}

function free(lock: string, owner: string): void {
  attempt(() => rmdirSync(path.join(lock, owner)));
  attempt(() => rmdirSync(lock));
}

function acquire(claim: string, lock: string): void {
  let watched: { holder?: string; since: number } = { since: 0 };
  for (let delay = 1; ; delay = Math.min(delay * 2, 32)) {
    try {
      return renameSync(claim, lock);
    } catch (error) {
      if (codeOf(error) !== 'ENOTEMPTY' && codeOf(error) !== 'EEXIST') throw error;
    }
    const holder = attempt(() => readdirSync(lock)[0]);
    if (holder !== watched.holder) watched = { holder, since: Date.now() };
    if (holder && (hasEnded(holder) || Date.now() - watched.since > ABANDONED_AFTER_MS))
      attempt(() => rmdirSync(path.join(lock, holder)));
    pause(delay * Math.random());
  }
}

function hasEnded(holder: string): boolean {
  const [space, pid] = holder.split('-');
  if (space !== processSpace()) return false;
  try {
    process.kill(Number(pid), 0);
    // In a container nobody may collect a killed process.
    return /\) Z /.test(attempt(() => readFileSync(`/proc/${pid}/stat`, 'utf8')) ?? '');
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

/** Containers that share a folder number their processes separately. */
function processSpace(): string {
  return attempt(() => readlinkSync('/proc/self/ns/pid').replace(/\D/g, '')) ?? '0';
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
