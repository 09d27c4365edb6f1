import type { GitCredential } from '@pawl/contracts';
import { type Command, Option } from 'commander';
import { readFile } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { UsageError } from '../support/run-program';

export interface CredentialOptions {
  username?: string;
  passwordStdin?: boolean;
  sshKey?: string;
  knownHosts?: string;
}

/** There is no flag for the password itself: arguments are visible to every user of a machine. */
export function withCredentialOptions(command: Command): Command {
  const options = [
    new Option('--password-stdin', 'read a password or access token for HTTPS from standard input').conflicts('sshKey'),
    new Option('--username <name>', 'the user of that password (default: git)').conflicts('sshKey'),
    new Option('--ssh-key <file>', 'a private key without a passphrase, such as a deploy key'),
    new Option('--known-hosts <file>', "the host's public keys, as ssh-keyscan prints them").conflicts('passwordStdin'),
  ];
  return options.reduce((extended, option) => extended.addOption(option), command);
}

export async function readCredential(options: CredentialOptions): Promise<GitCredential | undefined> {
  const { username = 'git', passwordStdin, sshKey, knownHosts } = options;
  const read = (file: string): Promise<string> =>
    readFile(file).then(decode, (error: NodeJS.ErrnoException) => {
      throw new UsageError(`${file} cannot be read (${error.code})`);
    });
  if (passwordStdin) return { kind: 'password', username, password: (await text(process.stdin)).replace(/\r?\n$/, '') };
  if (sshKey)
    return { kind: 'ssh-key', privateKey: await read(sshKey), knownHosts: knownHosts && (await read(knownHosts)) };
  if (options.username ?? knownHosts)
    throw new UsageError('--username needs --password-stdin, and --known-hosts needs --ssh-key');
  return undefined;
}

// PowerShell's `>` writes UTF-16.
const decode = (bytes: Buffer): string =>
  new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8').decode(bytes);
