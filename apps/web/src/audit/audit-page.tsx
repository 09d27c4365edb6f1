import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { useReadsEverything } from '../data/identity';
import { NotFound } from '../shell/fallback-pages';
import { Page, Tabs } from '../ui/page';
import { Exposure } from './exposure';
import { LookBack } from './look-back';
import { Timeline } from './timeline';
import { Verification } from './verification';

const TABS = [
  { label: 'Timeline', to: '/audit', Content: Timeline },
  { label: 'Look back', to: '/audit/past', Content: LookBack },
  { label: 'Exposure', to: '/audit/exposure', Content: Exposure },
  { label: 'Verification', to: '/audit/verification', Content: Verification },
];

export function AuditPage(): ReactNode {
  const { tab } = useParams();
  const readsEverything = useReadsEverything();
  const open = TABS.find(({ to }) => to === (tab ? `/audit/${tab}` : '/audit'));
  if (!open) return <NotFound />;
  return (
    <Page title="Audit">
      <Tabs
        label="Audit"
        tabs={TABS.filter(({ Content }) => readsEverything || Content !== Verification)}
        current={open.to}
      />
      <open.Content />
    </Page>
  );
}
