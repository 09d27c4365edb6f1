import {
  type BuildResult,
  isFinalRunStatus,
  overviewApi,
  type PipelineResource,
  runApi,
  type RunResource,
} from '@pawl/contracts';
import { GitPullRequest, Play, Search } from 'lucide-react';
import type { ReactNode } from 'react';
import { useMay } from '../data/identity';
import { buildPath, runPath } from '../data/paths';
import { usePage, useParam } from '../data/url-state';
import { useApi } from '../data/use-api';
import { Items } from '../runs/items';
import { spanOf } from '../runs/job-states';
import { RestartRun, StopRun } from '../runs/run-actions';
import { RunFacts, RunLabel, titleOf } from '../runs/run-facts';
import { SearchBox } from '../ui/fields';
import { Link } from '../ui/link';
import { Empty, Loaded } from '../ui/states';
import { StatusIcon } from '../ui/status';
import { PAGE_SIZE, Table } from '../ui/table';
import { Ago, Elapsed } from '../ui/time';
import { PipelineFrame } from './pipeline-frame';

const SHOWN_BUILDS = 8;

export function RunsPage(): ReactNode {
  return <PipelineFrame tab="">{(pipeline) => <Runs pipeline={pipeline} type="pipeline" />}</PipelineFrame>;
}

export function PullRequestsPage(): ReactNode {
  return <PipelineFrame tab="/pulls">{(pipeline) => <Runs pipeline={pipeline} type="pr" />}</PipelineFrame>;
}

function filterOf(search: string, type: RunResource['type']): { prNum?: number; sha?: string; message?: string } {
  const number = /^#?([1-9]\d{0,5})$/.exec(search)?.[1];
  if (type === 'pr' && number) return { prNum: Number(number) };
  return /^[0-9a-f]{7,64}$/i.test(search) ? { sha: search } : { message: search || undefined };
}

function Runs({ pipeline, type }: { pipeline: PipelineResource; type: RunResource['type'] }): ReactNode {
  const [search, setSearch] = useParam('search');
  const query = { type, page: usePage(), count: PAGE_SIZE, ...filterOf(search, type) };
  const runs = useApi(runApi.ofPipeline, { params: { id: pipeline.id }, query });
  const empty = search ? (
    <Empty icon={Search} title={`No run matches “${search}”`}>
      Give the beginning of a commit's hash or of its message.
    </Empty>
  ) : type === 'pr' ? (
    <Empty icon={GitPullRequest} title="No pull request has run">
      Jobs that require ~pr run when the repository's webhook reports a pull request.
    </Empty>
  ) : (
    <Empty icon={Play} title="No runs yet">
      Push a commit to {pipeline.scmRepo.branch}, or start a run by hand.
    </Empty>
  );
  return (
    <>
      <SearchBox
        label={type === 'pr' ? 'Find by number or commit' : 'Find by commit or message'}
        value={search}
        onChange={setSearch}
      />
      <Loaded query={runs}>{(rows) => <RunTable pipelineId={pipeline.id} runs={rows} empty={empty} />}</Loaded>
    </>
  );
}

function RunTable({
  pipelineId,
  runs,
  empty,
}: {
  pipelineId: number;
  runs: RunResource[];
  empty: ReactNode;
}): ReactNode {
  const mayPush = useMay('push', pipelineId);
  const runIds = runs.map(({ id }) => id);
  const { data: results = [] } = useApi(
    overviewApi.results,
    { params: { id: pipelineId }, query: { runIds } },
    { enabled: runIds.length > 0, keepPrevious: true },
  );
  const buildsOf = ({ id }: RunResource): BuildResult[] =>
    results.filter(({ runId, virtual }) => runId === id && !virtual);
  return (
    <Table
      paged
      label="Runs"
      rows={runs}
      rowKey={({ id }) => id}
      empty={empty}
      columns={[
        { title: 'Run', kind: 'main', cell: (run) => <RunCell run={run} /> },
        { title: 'Jobs', kind: 'plain', cell: (run) => <Builds run={run} builds={buildsOf(run)} /> },
        runs.some(({ items }) => Object.keys(items ?? {}).length > 0) && {
          title: 'Metadata',
          kind: 'plain',
          cell: ({ items }) => <Items items={items} />,
        },
        { title: 'Took', kind: 'number', cell: (run) => <Elapsed {...spanOf(run, buildsOf(run))} /> },
        { title: 'Started', kind: 'plain', cell: ({ createTime }) => <Ago time={createTime} /> },
        mayPush && {
          title: 'Actions',
          kind: 'actions',
          cell: (run) =>
            isFinalRunStatus(run.status) ? <RestartRun run={run} compact /> : <StopRun run={run} compact />,
        },
      ]}
    />
  );
}

function RunCell({ run }: { run: RunResource }): ReactNode {
  return (
    <div className="led">
      <StatusIcon status={run.status} />
      <div className="grow">
        <div className="row">
          <Link to={runPath(run.pipelineId, run.id)} className="name">
            {titleOf(run)}
          </Link>
          <RunLabel run={run} />
        </div>
        <div className="summary small">
          <RunFacts run={run} />
        </div>
        {run.statusMessage && <p className="muted small">{run.statusMessage}</p>}
      </div>
    </div>
  );
}

function Builds({ run, builds }: { run: RunResource; builds: BuildResult[] }): ReactNode {
  // Where not all fit, those that did not pass matter most.
  const shown =
    builds.length > SHOWN_BUILDS
      ? builds.toSorted((a, b) => Number(a.status === 'SUCCESS') - Number(b.status === 'SUCCESS'))
      : builds;
  return (
    <div className="strip">
      {shown.slice(0, SHOWN_BUILDS).map(({ id, job, status }) => (
        <Link key={id} to={buildPath(run.pipelineId, id)}>
          <StatusIcon status={status} of={job} />
        </Link>
      ))}
      {builds.length > SHOWN_BUILDS && <span className="muted small">+{builds.length - SHOWN_BUILDS}</span>}
    </div>
  );
}
