import type { GitCredential } from '@pawl/contracts';
import { type Command, Option } from 'commander';
import { text } from 'node:stream/consumers';
import { readText } from '../support/read-source';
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
  if (passwordStdin) return { kind: 'password', username, password: (await text(process.stdin)).replace(/\r?\n$/, '') };
  if (sshKey)
    return {
      kind: 'ssh-key',
      privateKey: await readText(sshKey),
      knownHosts: knownHosts && (await readText(knownHosts)),
    };
  if (options.username ?? knownHosts)
    throw new UsageError('--username needs --password-stdin, and --known-hosts needs --ssh-key');
  return undefined;
}
