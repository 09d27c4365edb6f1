import { operationsApi, runnerApi, type ServiceName } from '@pawl/contracts';
import { CircleCheck, CircleX, RotateCw, Server, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../data/client';
import { useApi } from '../data/use-api';
import { ActionButton } from '../ui/buttons';
import { Page, Section } from '../ui/page';
import { Empty, Loaded } from '../ui/states';
import { Pill } from '../ui/status';
import { LoadedTable, Table } from '../ui/table';
import { Ago } from '../ui/time';

// Lag and a runner's last sign of life are measurements, which no event announces.
const REGULARLY = { poll: () => 5000 };

export function OperationsPage(): ReactNode {
  return (
    <Page title="Operations">
      <Loaded query={useApi(operationsApi.services, {}, REGULARLY)}>
        {(services) => {
          const withParked = services.filter(({ status }) => status?.parked);
          return (
            <>
              <Section
                title="Services"
                hint="Lag is the number of another service's events that this one has yet to consume."
              >
                <Table
                  label="Services"
                  rows={services}
                  columns={[
                    { title: 'Service', kind: 'plain', cell: ({ name }) => <span className="name">{name}</span> },
                    { title: 'State', kind: 'plain', cell: ({ status }) => <State parked={status?.parked} /> },
                    {
                      title: 'Consumer lag',
                      kind: 'main',
                      cell: ({ status, error }) => (
                        <div className="row">
                          {error}
                          {status?.consumers.map(({ source, lag }) => (
                            <Pill key={source} tone={lag === 0 ? 'neutral' : 'warning'}>
                              {source}: {lag ?? 'unknown'}
                            </Pill>
                          ))}
                        </div>
                      ),
                    },
                    { title: 'Events', kind: 'number', cell: ({ status }) => status?.events.toLocaleString('en') },
                    { title: 'Timers', kind: 'number', cell: ({ status }) => status?.waitingTimers },
                  ]}
                />
              </Section>
              <Runners />
              <Section
                title="Parked messages"
                hint="An event that a service fails on three times waits here with the rest of its stream."
              >
                {withParked.length === 0 && <Empty icon={CircleCheck} title="Nothing is parked" />}
                {withParked.map(({ name }) => (
                  <Parked key={name} service={name} />
                ))}
              </Section>
            </>
          );
        }}
      </Loaded>
    </Page>
  );
}

function State({ parked }: { parked?: number }): ReactNode {
  if (parked === undefined)
    return (
      <Pill tone="bad" icon={CircleX}>
        Unreachable
      </Pill>
    );
  return parked > 0 ? (
    <Pill tone="warning" icon={TriangleAlert}>
      {parked} parked
    </Pill>
  ) : (
    <Pill tone="good" icon={CircleCheck}>
      Up
    </Pill>
  );
}

function Runners(): ReactNode {
  return (
    <Section title="Runners">
      <LoadedTable
        label="Runners"
        query={useApi(runnerApi.list, {}, REGULARLY)}
        empty={
          <Empty icon={Server} title="No runner has been seen this week">
            Builds wait until <code>pawl runner</code> joins.
          </Empty>
        }
        columns={[
          { title: 'Runner', kind: 'main', cell: ({ name }) => <span className="name">{name}</span> },
          { title: 'Executor', cell: ({ executor }) => executor },
          { title: 'Tags', cell: ({ tags }) => tags.join(', ') || 'None' },
          { title: 'Builds', cell: ({ buildIds }) => buildIds.join(', ') || 'Idle' },
          { title: 'Last seen', cell: ({ lastSeen }) => <Ago time={lastSeen} /> },
        ]}
      />
    </Section>
  );
}

function Parked({ service }: { service: ServiceName }): ReactNode {
  const params = { service };
  const retry = async (source: string, stream: string): Promise<void> => {
    const results = await api.call(operationsApi.retryParked, {
      params,
      body: { source: source as ServiceName, stream },
    });
    const error = results.find((result) => result.error)?.error;
    if (error) throw new Error(`It failed again: ${error}`);
  };
  return (
    <LoadedTable
      label={`Parked in ${service}`}
      query={useApi(operationsApi.parked, { params, query: { count: 50 } }, REGULARLY)}
      rowKey={({ source, position }) => `${source} ${position}`}
      columns={[
        {
          title: `Parked in ${service}`,
          kind: 'main',
          cell: ({ type, error }) => (
            <>
              <span className="name">{type}</span>
              <pre className="muted">{error}</pre>
            </>
          ),
        },
        { title: 'Stream', cell: ({ source, stream, version }) => <code>{`${source}/${stream}@${version}`}</code> },
        { title: 'Since', cell: ({ parkedAt }) => <Ago time={parkedAt} /> },
        {
          title: 'Actions',
          kind: 'actions',
          cell: ({ source, stream }) => (
            <ActionButton icon={RotateCw} label="Retry" of={stream} action={() => retry(source, stream)} />
          ),
        },
      ]}
    />
  );
}
