import type { GitCredential } from '@pawl/contracts';
import { type ReactNode, useState } from 'react';
import { Field, Select, TextArea } from '../ui/fields';
import type { FormValues } from '../ui/form';

const KINDS = [
  ['', 'None: anyone may read it'],
  ['password', 'A token or password'],
  ['ssh-key', 'An SSH key'],
] as const;

export function CredentialFields({ optional }: { optional?: boolean }): ReactNode {
  const [kind, setKind] = useState(optional ? '' : 'password');
  return (
    <>
      <Select
        label="Credential for the repository"
        name="credential"
        value={kind}
        onChange={({ target }) => setKind(target.value)}
        options={KINDS.slice(optional ? 0 : 1)}
      />
      {kind === 'password' && <Field label="User name" name="gitUser" placeholder="git" />}
      {kind === 'password' && (
        <Field label="Token or password" name="password" type="password" autoComplete="new-password" required />
      )}
      {kind === 'ssh-key' && <TextArea label="Private key" name="privateKey" required />}
      {kind === 'ssh-key' && (
        <TextArea label="Known hosts" name="knownHosts" hint="The host's lines of a known_hosts file." />
      )}
    </>
  );
}

export function credentialOf(form: FormValues): GitCredential | undefined {
  const kind = form.text('credential');
  if (kind === 'password') return { kind, username: form.text('gitUser') || 'git', password: form.text('password') };
  if (kind === 'ssh-key')
    return { kind, privateKey: form.text('privateKey'), knownHosts: form.text('knownHosts') || undefined };
  return undefined;
}
