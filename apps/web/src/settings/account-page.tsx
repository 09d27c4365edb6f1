import type { ReactNode } from 'react';
import { useIdentity } from '../data/identity';
import { Page } from '../ui/page';
import { Pill } from '../ui/status';
import { OwnTokens } from './tokens';

export function AccountPage(): ReactNode {
  const { username = 'Guest', role } = useIdentity();
  return (
    <Page title={username} badges={role && <Pill>{role}</Pill>}>
      <OwnTokens />
    </Page>
  );
}
