import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Remote } from './git';

interface Access {
  config: string[];
  env: Record<string, string>;
}

// The empty helper drops this machine's own, which would open its operator's repositories to every user.
const COMMON = ['credential.helper=', 'http.lowSpeedLimit=1', 'http.lowSpeedTime=120'];

// Git runs these two through a shell. They are constants: all that varies reaches them as quoted variables.
const PASSWORD_HELPER = `!f() { printf 'username=%s\\npassword=%s\\n' "$PAWL_GIT_USERNAME" "$PAWL_GIT_PASSWORD"; }; f`;
const SSH = 'ssh -F none -o BatchMode=yes -o IdentitiesOnly=yes -o IdentityAgent=none -o StrictHostKeyChecking=yes';

/** Lends a credential to one command, without putting it in an argument, a URL or a repository's configuration. */
export async function withCredential<T>({ url, credential }: Remote, work: (access: Access) => Promise<T>): Promise<T> {
  if (credential?.kind === 'password' && /^https?:/.test(url)) {
    // Bound to the origin, so that neither a redirect nor a submodule takes it to another host.
    return work({
      config: [...COMMON, `credential.${new URL(url).origin}.helper=${PASSWORD_HELPER}`],
      env: { PAWL_GIT_USERNAME: credential.username, PAWL_GIT_PASSWORD: credential.password },
    });
  }
  if (credential?.kind !== 'ssh-key') return work({ config: COMMON, env: {} });

  const folder = await mkdtemp(path.join(tmpdir(), 'pawl-ssh-'));
  try {
    await writeFile(path.join(folder, 'key'), asLines(credential.privateKey), { mode: 0o600 });
    let command = `${SSH} -i "$PAWL_GIT_SSH/key"`;
    if (credential.knownHosts) {
      await writeFile(path.join(folder, 'known_hosts'), asLines(credential.knownHosts));
      command += ' -o UserKnownHostsFile=\\""$PAWL_GIT_SSH/known_hosts"\\"';
    }
    return await work({ config: COMMON, env: { PAWL_GIT_SSH: folder, GIT_SSH_COMMAND: command } });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

// OpenSSH refuses a key with other line ends, spaces at them, or no last one.
const asLines = (text: string): string =>
  `${text
    .trim()
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .join('\n')}\n`;
