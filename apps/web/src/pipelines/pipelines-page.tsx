import { overviewApi, pipelineApi, type PipelineResource, type RecentRun } from '@pawl/contracts';
import { Plus, Search, Workflow } from 'lucide-react';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api } from '../data/client';
import { useIdentity } from '../data/identity';
import { pipelinePath, runPath } from '../data/paths';
import { useMoment, usePage, useParam } from '../data/url-state';
import { useApi } from '../data/use-api';
import { CredentialFields, credentialOf } from '../settings/credential-fields';
import { DialogButton } from '../ui/dialog';
import { Field, SearchBox } from '../ui/fields';
import type { FormValues } from '../ui/form';
import { firstLine } from '../ui/format';
import { Link } from '../ui/link';
import { Page } from '../ui/page';
import { Empty, Loaded } from '../ui/states';
import { StatusIcon } from '../ui/status';
import { PAGE_SIZE, Table } from '../ui/table';
import { Ago } from '../ui/time';
import { Branch, PipelineBadges } from './pipeline-frame';

export function PipelinesPage(): ReactNode {
  const [search, setSearch] = useParam('search');
  const { role } = useIdentity();
  const mayCreate = useMoment() === undefined && (role === 'admin' || role === 'member');
  const query = {
    search: search || undefined,
    page: usePage(),
    count: PAGE_SIZE,
    sortBy: 'name',
    sort: 'ascending',
  } as const;
  const pipelines = useApi(pipelineApi.list, { query }, { keepPrevious: true });
  const actions = (
    <>
      <SearchBox label="Search pipelines" value={search} onChange={setSearch} />
      {mayCreate && <CreatePipeline />}
    </>
  );
  return (
    <Page title="Pipelines" actions={actions}>
      <Loaded query={pipelines}>{(rows) => <PipelineTable pipelines={rows} search={search} />}</Loaded>
    </Page>
  );
}

function PipelineTable({ pipelines, search }: { pipelines: PipelineResource[]; search: string }): ReactNode {
  const pipelineIds = pipelines.map(({ id }) => id);
  const recent = useApi(
    overviewApi.recentRuns,
    { query: { pipelineIds } },
    { enabled: pipelineIds.length > 0, keepPrevious: true },
  );
  const rows = pipelines.map((pipeline) => ({
    pipeline,
    runs: recent.data?.filter(({ pipelineId }) => pipelineId === pipeline.id),
  }));
  const empty = search ? (
    <Empty icon={Search} title={`No pipeline matches “${search}”`} />
  ) : (
    <Empty icon={Workflow} title="No pipelines">
      A pipeline follows one branch of a Git repository that has a screwdriver.yaml or a .cnb.yml.
    </Empty>
  );
  return (
    <Table
      paged
      label="Pipelines"
      rows={rows}
      rowKey={({ pipeline }) => pipeline.id}
      empty={empty}
      columns={[
        {
          title: 'Pipeline',
          kind: 'plain',
          cell: ({ pipeline }) => (
            <div className="row lead">
              <Link to={pipelinePath(pipeline.id)} className="name">
                {pipeline.name}
              </Link>
              <Branch {...pipeline.scmRepo} />
              <PipelineBadges pipeline={pipeline} />
            </div>
          ),
        },
        { title: 'Latest run', kind: 'main', cell: ({ runs }) => runs && <LatestRun run={runs[0]} /> },
        {
          title: 'Recent runs',
          kind: 'plain',
          cell: ({ runs }) => (
            <div className="strip">
              {runs?.toReversed().map(({ id, pipelineId, status }) => (
                <Link key={id} to={runPath(pipelineId, id)}>
                  <StatusIcon status={status} of={`Run ${id}`} />
                </Link>
              ))}
            </div>
          ),
        },
        { title: 'Started', kind: 'plain', cell: ({ runs }) => runs?.[0] && <Ago time={runs[0].createTime} /> },
      ]}
    />
  );
}

function LatestRun({ run }: { run?: RecentRun }): ReactNode {
  if (!run) return <span className="muted">Never run</span>;
  return (
    <Link to={runPath(run.pipelineId, run.id)} className="with-icon latest">
      <StatusIcon status={run.status} />
      <span className="clip">{firstLine(run.message ?? '') || `Run ${run.id}`}</span>
    </Link>
  );
}

function CreatePipeline(): ReactNode {
  const navigate = useNavigate();
  const create = async (form: FormValues): Promise<void> => {
    const body = {
      checkoutUrl: form.text('checkoutUrl').trim(),
      rootDir: form.text('rootDir').trim() || undefined,
      credential: credentialOf(form),
    };
    await navigate(pipelinePath((await api.call(pipelineApi.create, { body })).id));
  };
  return (
    <DialogButton primary icon={Plus} label="New pipeline" submit="Create" onSubmit={create}>
      <Field
        label="Checkout URL"
        name="checkoutUrl"
        required
        placeholder="https://git.example.com/team/app.git#main"
        hint="Without a #branch, the pipeline follows the default branch."
      />
      <Field label="Folder" name="rootDir" hint="Only if the pipeline's file is not at the top of the repository." />
      <CredentialFields optional />
    </DialogButton>
  );
}
