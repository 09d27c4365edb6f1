import { deliveryApi, type DeliveryState, type PipelineResource } from '@pawl/contracts';
import { Bell, Send } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../data/client';
import { buildPath, runPath } from '../data/paths';
import { usePage } from '../data/url-state';
import { useApi } from '../data/use-api';
import { ActionButton } from '../ui/buttons';
import { formatTime } from '../ui/format';
import { Link } from '../ui/link';
import { Section } from '../ui/page';
import { Empty } from '../ui/states';
import { Pill, type Tone } from '../ui/status';
import { LoadedTable, PAGE_SIZE } from '../ui/table';
import { Ago } from '../ui/time';

const TONES: Record<DeliveryState, Tone> = {
  pending: 'active',
  delivered: 'good',
  failed: 'bad',
  superseded: 'neutral',
};

export function Deliveries({ pipeline: { id: pipelineId } }: { pipeline: PipelineResource }): ReactNode {
  const deliveries = useApi(
    deliveryApi.ofPipeline,
    { params: { id: pipelineId }, query: { page: usePage(), count: PAGE_SIZE } },
    { keepPrevious: true, poll: (rows) => (rows?.some(({ state }) => state === 'pending') ? 2000 : false) },
  );
  return (
    <Section title="Notifications" hint="Each mail, Slack message, webhook and commit status, and what became of it.">
      <LoadedTable
        paged
        label="Notifications"
        query={deliveries}
        rowKey={({ id }) => id}
        empty={
          <Empty icon={Bell} title="Nothing has been sent">
            A job asks for notifications under <code>settings</code> in the pipeline's file.
          </Empty>
        }
        columns={[
          {
            title: 'Notification',
            kind: 'main',
            cell: ({ subject, channel, target, runId, buildId, error, retryTime, state }) => (
              <>
                <Link className="name" to={buildId ? buildPath(pipelineId, buildId) : runPath(pipelineId, runId)}>
                  {subject}
                </Link>
                <p className="muted small">
                  {channel} to {target}
                </p>
                {error && state !== 'delivered' && <p className="refusal">{error}</p>}
                {retryTime && <p className="muted small">Next attempt: {formatTime(retryTime)}</p>}
              </>
            ),
          },
          { title: 'State', kind: 'plain', cell: ({ state }) => <Pill tone={TONES[state]}>{state}</Pill> },
          { title: 'Attempts', kind: 'number', cell: ({ attempts }) => attempts },
          { title: 'Updated', kind: 'plain', cell: ({ updateTime }) => <Ago time={updateTime} /> },
          {
            title: 'Actions',
            kind: 'actions',
            cell: ({ id, state }) =>
              state !== 'superseded' && (
                <ActionButton
                  quiet
                  iconOnly
                  icon={Send}
                  label="Send again"
                  of={`notification ${id}`}
                  action={() => api.call(deliveryApi.redeliver, { params: { id } })}
                />
              ),
          },
        ]}
      />
    </Section>
  );
}
