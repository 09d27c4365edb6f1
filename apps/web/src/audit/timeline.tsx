import { type AuditEntry, auditLogApi } from '@pawl/contracts';
import { useInfiniteQuery } from '@tanstack/react-query';
import { History, ScrollText } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { api } from '../data/client';
import { useReadsEverything } from '../data/identity';
import { Button, Snippet } from '../ui/buttons';
import { formatClock, formatDay, formatTime } from '../ui/format';
import { Link } from '../ui/link';
import { Section } from '../ui/page';
import { Empty, Loaded } from '../ui/states';
import { Filters, useFilters } from './filters';

const FILTERS = [
  { name: 'subject', label: 'About', placeholder: 'pipeline:1, template:a/b' },
  { name: 'actor', label: 'By', placeholder: 'user:admin' },
  { name: 'type', label: 'Event type', placeholder: 'TemplateTagMoved' },
];

export function Timeline(): ReactNode {
  const filters = useFilters('subject', 'actor', 'type', 'from', 'to');
  const allowed = useReadsEverything() || filters.subject?.startsWith('pipeline:') === true;
  const pages = useInfiniteQuery({
    queryKey: [auditLogApi.search.path, filters],
    queryFn: ({ pageParam: cursor, signal }) =>
      api.call(auditLogApi.search, { query: { ...filters, count: 50, cursor }, signal }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: ({ next }) => next,
    enabled: allowed,
  });
  return (
    <>
      <Filters filters={FILTERS} submit="Filter" />
      {allowed ? (
        <Loaded query={pages}>
          {(data) => {
            const days = Map.groupBy(
              data.pages.flatMap(({ entries }) => entries),
              ({ time }) => formatDay(time),
            );
            if (days.size === 0) return <Empty icon={ScrollText} title="No event matches" />;
            return [...days].map(([day, entries]) => (
              <Section key={day} title={day}>
                <ol className="card timeline">
                  {entries.map((entry) => (
                    <Entry key={entry.id} entry={entry} />
                  ))}
                </ol>
              </Section>
            ));
          }}
        </Loaded>
      ) : (
        <Empty icon={ScrollText} title="Name a pipeline that you administer">
          Type it under “About”, such as pipeline:1. Only administrators and auditors see all events.
        </Empty>
      )}
      {pages.hasNextPage && (
        <div className="row pager">
          <Button label="Show older events" disabled={pages.isFetching} onClick={() => void pages.fetchNextPage()} />
        </div>
      )}
    </>
  );
}

function Entry({ entry }: { entry: AuditEntry }): ReactNode {
  const { sentence, subjects, ...event } = entry;
  const [open, setOpen] = useState(false);
  const place =
    subjects.some((subject) => subject.startsWith('template:')) && event.service === 'templates'
      ? 'templates'
      : 'pipelines';
  return (
    <li>
      <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary>
          <time className="muted figure" dateTime={event.time} title={formatTime(event.time)}>
            {formatClock(event.time)}
          </time>
          <span className="grow">{sentence}</span>
          <span className="muted small actor">{event.actor.replace(':', ' ')}</span>
          <code className="muted clip">{event.type}</code>
        </summary>
        {open && (
          <div className="stack">
            <div className="row">
              <Link className="button" to={`/${place}?asOf=${event.time}`}>
                <History /> See the {place} as they were then
              </Link>
              {subjects.map((subject) => (
                <Link key={subject} className="button" to={`/audit?subject=${encodeURIComponent(subject)}`}>
                  All about {subject.replace(':', ' ')}
                </Link>
              ))}
            </div>
            <Snippet label="the event" text={JSON.stringify(event, undefined, 2)} />
          </div>
        )}
      </details>
    </li>
  );
}
