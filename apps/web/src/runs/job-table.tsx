import type { RunResource } from '@pawl/contracts';
import type { ReactNode } from 'react';
import { useLocation } from 'react-router';
import { buildPath } from '../data/paths';
import { Link } from '../ui/link';
import { LOOKS, StatusIcon } from '../ui/status';
import { Table } from '../ui/table';
import { Elapsed } from '../ui/time';
import type { JobState } from './job-states';
import { RestartRun } from './run-actions';

export const jobAnchor = (name: string): string => `job-${name.replace(/[^\w-]/g, '-')}`;

/** The graph as a list, with the reason for each job's state. */
export function JobTable({ run, jobs, mayPush }: { run: RunResource; jobs: JobState[]; mayPush: boolean }): ReactNode {
  const virtual = new Set(run.workflowGraph.nodes.filter((node) => node.virtual).map(({ name }) => name));
  // A stage that names no setup or teardown gets empty ones, which say nothing.
  const rows = jobs.filter(({ name }) => !(name.startsWith('stage@') && virtual.has(name)));
  return (
    <Table
      label="Jobs"
      rows={rows}
      rowKey={({ name }) => name}
      columns={[
        { title: 'Job', kind: 'plain', cell: (job) => <JobName job={job} pipelineId={run.pipelineId} /> },
        { title: 'Status', kind: 'plain', cell: ({ status }) => LOOKS[status].word },
        { title: 'Why', kind: 'main', cell: (job) => <Why job={job} /> },
        { title: 'Took', kind: 'number', cell: ({ builds }) => <Elapsed {...builds[0]} /> },
        mayPush && {
          title: 'Actions',
          kind: 'actions',
          cell: ({ name, builds, standing }) =>
            !/^stage@.*:teardown$/.test(name) &&
            standing.state !== 'waiting' &&
            builds.every(({ endTime }) => endTime) && <RestartRun run={run} job={name} compact />,
        },
      ]}
    />
  );
}

function JobName({
  job: { name, title, status, builds },
  pipelineId,
}: {
  job: JobState;
  pipelineId: number;
}): ReactNode {
  const [first] = builds;
  return (
    <div className="led" id={jobAnchor(name)}>
      <StatusIcon status={status} />
      {first ? (
        <Link to={buildPath(pipelineId, first.id)} className="name">
          {title}
        </Link>
      ) : (
        <span className="name muted">{title}</span>
      )}
      {builds.length > 1 && (
        <div className="strip wrapping">
          {builds
            .toSorted((a, b) => a.id - b.id)
            .map((build) => (
              <Link key={build.id} to={buildPath(pipelineId, build.id)}>
                <StatusIcon status={build.status} of={`Build ${build.id}`} />
              </Link>
            ))}
        </div>
      )}
    </div>
  );
}

function Why({ job: { name, standing, earlier, builds } }: { job: JobState }): ReactNode {
  const { hash } = useLocation();
  if (earlier) return <span className="muted">It ran in run {builds[0]?.runId}, and that result stands.</span>;
  if (standing.state === 'started') {
    const outcome = builds[0]?.status === 'SUCCESS' ? undefined : builds[0]?.statusMessage;
    return outcome ?? <span className="muted">{standing.summary}</span>;
  }
  if (standing.details.length === 0) return <span className="muted">{standing.summary}</span>;
  return (
    <details className="muted" open={standing.state === 'waiting' || hash === `#${jobAnchor(name)}`}>
      <summary>{standing.summary}</summary>
      <ul className="reasons">
        {standing.details.map((line, index) => (
          <li key={index}>{line}</li>
        ))}
      </ul>
    </details>
  );
}
