import type { Commit } from '@pawl/contracts';

const MAX_MESSAGE_LENGTH = 4000;
const MAX_NAME_LENGTH = 200;

/** Reads a commit object as Git stores it. */
export function parseCommit(sha: string, object: Buffer): Commit {
  const text = decode(object);
  const split = text.indexOf('\n\n');
  const headers = split < 0 ? text : text.slice(0, split);
  const [, name = '', email = ''] = /^author ([^<\n]*)<([^>\n]*)>/m.exec(headers) ?? [];
  return {
    sha,
    author: { name: name.trim().slice(0, MAX_NAME_LENGTH), email: email.slice(0, MAX_NAME_LENGTH) },
    message: split < 0 ? '' : text.slice(split).trim().slice(0, MAX_MESSAGE_LENGTH),
  };
}

function decode(object: Buffer): string {
  const encoding = /^encoding (.+)$/m.exec(object.toString('latin1', 0, object.indexOf('\n\n')))?.[1];
  try {
    return new TextDecoder(encoding).decode(object);
  } catch {
    return object.toString();
  }
}
