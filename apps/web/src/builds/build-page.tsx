import { buildApi, type BuildResource, metaApi, pipelineApi, runApi, type RunResource } from '@pawl/contracts';
import { Clock, Container, FastForward, GitCommitHorizontal, Server, Square, Timer } from 'lucide-react';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { api } from '../data/client';
import { useMay } from '../data/identity';
import { buildPath, pipelinePath, runPath } from '../data/paths';
import { useApi } from '../data/use-api';
import { MetaTable } from '../runs/meta-table';
import { RestartRun } from '../runs/run-actions';
import { NotFound } from '../shell/fallback-pages';
import { DialogButton } from '../ui/dialog';
import { Field } from '../ui/fields';
import { textOf } from '../ui/format';
import { Page, Tabs } from '../ui/page';
import { Loaded, Notice } from '../ui/states';
import { LOOKS, StatusPill } from '../ui/status';
import { Ago, Elapsed } from '../ui/time';
import { Artifacts } from './artifacts';
import { Configuration } from './configuration';
import { Provenance } from './provenance';
import { Steps } from './steps';

interface TabProps {
  build: BuildResource;
  pipelineId: number;
}

const TABS = new Map<string, { label: string; Content: (props: TabProps) => ReactNode }>([
  ['steps', { label: 'Steps', Content: Steps }],
  ['artifacts', { label: 'Artifacts', Content: Artifacts }],
  ['metadata', { label: 'Metadata', Content: Metadata }],
  ['configuration', { label: 'Configuration', Content: Configuration }],
  ['provenance', { label: 'Provenance', Content: Provenance }],
]);

export function BuildPage(): ReactNode {
  const build = useApi(buildApi.get, { params: { id: Number(useParams()['buildId']) } });
  const run = useApi(runApi.get, { params: { id: build.data?.eventId ?? 0 } }, { enabled: build.data !== undefined });
  return (
    <Loaded query={build}>
      {(shown) => <Loaded query={run}>{(its) => <Build key={shown.id} build={shown} run={its} />}</Loaded>}
    </Loaded>
  );
}

function Build({ build, run }: { build: BuildResource; run: RunResource }): ReactNode {
  const { tab = 'steps' } = useParams();
  const { id, jobName, status, statusMessage, sha, container, stats, createTime, startTime } = build;
  const { pipelineId } = run;
  const mayPush = useMay('push', pipelineId);
  const pipeline = useApi(pipelineApi.get, { params: { id: pipelineId } }).data;
  const path = buildPath(pipelineId, id);
  const Content = TABS.get(tab)?.Content;
  if (!Content) return <NotFound />;
  return (
    <Page
      title={run.workflowGraph.nodes.find(({ name }) => name === jobName)?.displayName ?? jobName}
      trail={[
        { label: 'Pipelines', to: '/pipelines' },
        { label: pipeline?.name ?? `Pipeline ${pipelineId}`, to: pipelinePath(pipelineId) },
        { label: `Run ${run.id}`, to: runPath(pipelineId, run.id) },
      ]}
      badges={
        <span role="status" aria-label="Build status" className="row">
          <StatusPill status={status} />
        </span>
      }
      summary={
        <>
          <span>Build {id}</span>
          <span className="with-icon" title={sha}>
            <GitCommitHorizontal /> <code>{sha.slice(0, 7)}</code>
          </span>
          <span className="with-icon" title="Image">
            <Container /> {container}
          </span>
          {stats['hostname'] !== undefined && (
            <span className="with-icon" title="Runner">
              <Server /> {textOf(stats['hostname'])}
            </span>
          )}
          <span className="with-icon">
            <Clock /> <Ago time={startTime ?? createTime} />
          </span>
          {startTime && (
            <span className="with-icon">
              <Timer /> <Elapsed {...build} />
            </span>
          )}
        </>
      }
      actions={mayPush && <Actions build={build} run={run} />}
    >
      {statusMessage && <Notice tone={LOOKS[status].tone}>{statusMessage}</Notice>}
      <Tabs
        label="Build"
        tabs={[...TABS].map(([name, { label }]) => ({ label, to: `${path}/${name}` }))}
        current={`${path}/${tab}`}
      />
      <Content build={build} pipelineId={pipelineId} />
    </Page>
  );
}

function Actions({
  build: { id, jobName, status, endTime },
  run,
}: {
  build: BuildResource;
  run: RunResource;
}): ReactNode {
  const params = { id };
  if (endTime) return <RestartRun run={run} job={jobName} />;
  if (status === 'CREATED') return null;
  return (
    <>
      {(status === 'BLOCKED' || status === 'FROZEN') && (
        <DialogButton
          icon={FastForward}
          label="Start anyway"
          onSubmit={(form) => api.call(buildApi.force, { params, body: { reason: form.text('reason') } })}
        >
          <Field label="Reason" name="reason" required maxLength={512} hint="It goes into the audit log." />
        </DialogButton>
      )}
      <DialogButton
        danger
        icon={Square}
        label="Stop"
        of={`build ${id}`}
        onSubmit={() => api.call(buildApi.update, { params, body: { status: 'ABORTED' } })}
      >
        <p>The build is aborted, and the jobs that require it do not start.</p>
      </DialogButton>
    </>
  );
}

function Metadata({ build: { id }, pipelineId }: TabProps): ReactNode {
  return (
    <Loaded query={useApi(metaApi.historyOfBuild, { params: { id } })}>
      {(history) => <MetaTable history={history} pipelineId={pipelineId} />}
    </Loaded>
  );
}
