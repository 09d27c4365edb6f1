import type { Commit } from '@pawl/contracts';
import { git } from './git';

const MAX_MESSAGE_LENGTH = 4000;

export async function readCommit(cwd: string, revision: string): Promise<Commit> {
  const output = await git(['log', '-1', '--format=%H%x00%an%x00%ae%x00%B', '--end-of-options', revision, '--'], {
    cwd,
  });
  const [sha = '', name = '', email = '', message = ''] = output.toString().split('\0');
  return { sha, author: { name, email }, message: message.trim().slice(0, MAX_MESSAGE_LENGTH) };
}
