import { temporaryFolder } from '@pawl/testing';
import { execFile } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

export const MAIN = 'refs/heads/main';

const data = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}\n`;

/** A real Git repository that takes one process for each commit, because the set needs hundreds. */
export class BareRepository {
  private readonly directory = temporaryFolder({ HEAD: `ref: ${MAIN}\n` });
  readonly url = pathToFileURL(this.directory).href;
  readonly heads = new Map<string, string>();

  constructor() {
    for (const folder of ['objects', 'refs']) mkdirSync(path.join(this.directory, folder));
  }

  /** The commit follows the head of `base`, or of main if that is a new ref. Gives its hash. */
  async commit(ref: string, files: Record<string, string>, message = 'a change', base = ref): Promise<string> {
    const parent = this.heads.get(base) ?? this.heads.get(MAIN);
    const importing = promisify(execFile)('git', ['--git-dir', this.directory, 'fast-import', '--quiet', '--force']);
    importing.child.stdin?.end(
      [
        `commit ${ref}\nmark :1\ncommitter tester <tester@example.com> ${Math.floor(Date.now() / 1000)} +0000\n`,
        data(message),
        parent ? `from ${parent}\n` : '',
        ...Object.entries(files).map(([name, text]) => `M 100644 inline ${name}\n${data(text)}`),
        '\nget-mark :1\n',
      ].join(''),
    );
    const sha = (await importing).stdout.trim();
    this.heads.set(ref, sha);
    return sha;
  }
}
