import { StartupError } from '@pawl/contracts';
import Libsql from 'libsql';
import { randomBytes } from 'node:crypto';
import { accessSync, constants, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';

/** The folder of an embedded installation, held by one process at a time. */
export class DataFolder {
  readonly root: string;
  private readonly lock: Libsql.Database;

  constructor(directory: string) {
    this.root = path.resolve(directory);
    try {
      mkdirSync(this.root, { recursive: true, mode: 0o700 });
      accessSync(this.root, constants.W_OK);
      this.lock = new Libsql(this.path('lock'));
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      throw new StartupError(
        `The data folder ${this.root} cannot be written (${code || message}); name another with --data-dir.`,
      );
    }
    try {
      // The kernel frees SQLite's file lock however the process ends, which a file with a pid in it cannot promise.
      this.lock.exec('pragma busy_timeout = 0; pragma journal_mode = off; begin exclusive');
    } catch {
      throw new StartupError(
        `The data folder ${this.root} is in use by another Pawl; stop that one, or name another with --data-dir.`,
      );
    }
  }

  path(...names: string[]): string {
    return path.join(this.root, ...names);
  }

  /** A random value that is made at the first start and kept in a file that only its owner can read. */
  keptSecret(name: string): { value: string; isNew: boolean } {
    const file = this.path(name);
    if (existsSync(file)) return { value: readFileSync(file, 'utf8').trim(), isNew: false };
    const value = randomBytes(32).toString('hex');
    writeFileSync(`${file}.new`, `${value}\n`, { mode: 0o600, flush: true });
    renameSync(`${file}.new`, file);
    return { value, isNew: true };
  }

  release(): void {
    this.lock.close();
  }
}
