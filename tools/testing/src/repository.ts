import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { type Files, temporaryFolder, writeFiles } from './temporary-folder';

/** A real Git repository with a first commit on `main`. */
export class TestRepository {
  readonly directory = temporaryFolder();
  readonly url = pathToFileURL(this.directory).href;
  readonly checkoutUrl = `${this.url}#main`;

  constructor(files: Files) {
    this.git('init', '--quiet', '--initial-branch=main');
    this.commit(files);
  }

  /** Gives the new commit's hash. */
  commit(files: Files, message = 'a change'): string {
    writeFiles(this.directory, files);
    this.git('add', '--all');
    this.git('commit', '--quiet', '--allow-empty', '--message', message);
    return this.git('rev-parse', 'HEAD');
  }

  git(...args: string[]): string {
    const identity = ['-c', 'user.name=tester', '-c', 'user.email=tester@example.com', '-c', 'commit.gpgSign=false'];
    return execFileSync('git', [...identity, ...args], { cwd: this.directory, encoding: 'utf8' }).trim();
  }
}
