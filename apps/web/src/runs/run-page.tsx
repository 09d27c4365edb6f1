import {
  buildApi,
  type BuildResult,
  isFinalRunStatus,
  metaApi,
  overviewApi,
  pipelineApi,
  runApi,
  type RunResource,
} from '@pawl/contracts';
import { Clock, Timer } from 'lucide-react';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { api } from '../data/client';
import { useMay } from '../data/identity';
import { pipelinePath } from '../data/paths';
import { useApi } from '../data/use-api';
import { withRemoteJobs, withSteps } from '../graph/extend';
import { Graph } from '../graph/graph';
import { Branch } from '../pipelines/pipeline-frame';
import { ActionButton } from '../ui/buttons';
import { Diagnostics } from '../ui/diagnostics';
import { Page, Section } from '../ui/page';
import { Loaded, Notice } from '../ui/states';
import { StatusPill } from '../ui/status';
import { Ago, Elapsed } from '../ui/time';
import { Items } from './items';
import { jobStatesOf, spanOf } from './job-states';
import { JobTable } from './job-table';
import { MetaTable } from './meta-table';
import { RestartRun, StopRun } from './run-actions';
import { RunFacts, RunLabel, titleOf } from './run-facts';

export function RunPage(): ReactNode {
  const id = Number(useParams()['runId']);
  return <Loaded query={useApi(runApi.get, { params: { id } })}>{(run) => <Run key={id} run={run} />}</Loaded>;
}

/** The run's own builds and, if it is a restart, those that ran before it. */
function useBuilds({ id, pipelineId, groupEventId }: RunResource): BuildResult[] | undefined {
  const params = { id: pipelineId };
  const own = useApi(overviewApi.results, { params, query: { runIds: [id] } });
  const group = useApi(
    buildApi.ofPipeline,
    { params, query: { groupEventId, fetchSteps: false } },
    { enabled: groupEventId !== id },
  );
  const earlier = (group.data ?? [])
    .filter(({ eventId }) => eventId < id)
    .map((build) => ({ ...build, runId: build.eventId, job: build.jobName }));
  return own.data && [...own.data, ...earlier];
}

function Run({ run }: { run: RunResource }): ReactNode {
  const { id, pipelineId, status, statusMessage, diagnostics = [], items = {} } = run;
  const mayPush = useMay('push', pipelineId);
  const pipeline = useApi(pipelineApi.get, { params: { id: pipelineId } }).data;
  const triggers = useApi(runApi.triggers, { params: { id: pipelineId } }).data ?? [];
  const standings = useApi(overviewApi.standings, { params: { id } });
  const meta = useApi(metaApi.historyOfRun, { params: { id } }).data;
  const builds = useBuilds(run);
  const span = spanOf(run, builds?.filter(({ runId }) => runId === id) ?? []);
  const trail = [
    { label: 'Pipelines', to: '/pipelines' },
    {
      label: pipeline?.name ?? `Pipeline ${pipelineId}`,
      to: pipelinePath(pipelineId) + (run.type === 'pr' ? '/pulls' : ''),
    },
  ];
  const approve = mayPush && (
    <ActionButton label="Approve" action={() => api.call(runApi.approve, { params: { id } })} />
  );
  return (
    <Page
      title={titleOf(run)}
      trail={trail}
      badges={
        <>
          <span role="status" aria-label="Run status" className="row">
            <StatusPill status={status} />
          </span>
          <RunLabel run={run} />
        </>
      }
      summary={
        <>
          <RunFacts run={run} />
          <Branch branch={run.baseBranch} />
          <span className="with-icon">
            <Clock /> <Ago time={run.createTime} />
          </span>
          {span.startTime && (
            <span className="with-icon">
              <Timer /> <Elapsed {...span} />
            </span>
          )}
          {!run.causeMessage.startsWith('Started by') && <span>{run.causeMessage}</span>}
        </>
      }
      actions={mayPush && (isFinalRunStatus(status) ? <RestartRun run={run} /> : <StopRun run={run} />)}
    >
      {run.needsApproval && !isFinalRunStatus(status) && (
        <Notice tone="warning" action={approve}>
          This pull request comes from a fork. Until it is approved, only runners that isolate builds take its jobs.
        </Notice>
      )}
      {diagnostics.length > 0 ? (
        <Section title="Why nothing ran">
          <Diagnostics diagnostics={diagnostics} />
        </Section>
      ) : (
        statusMessage && <Notice tone={status === 'FAILURE' ? 'bad' : 'neutral'}>{statusMessage}</Notice>
      )}
      {Object.keys(items).length > 0 && <Items items={items} />}
      {run.workflowGraph.nodes.length === 0 ? (
        !isFinalRunStatus(status) && <Notice tone="active">The pipeline's file is being read.</Notice>
      ) : (
        <Loaded query={{ ...standings, data: builds && standings.data }}>
          {(rows) => {
            const jobs = jobStatesOf(run, rows, builds ?? []);
            const built = jobs.filter((job) => job.builds.length > 0).map(({ standing }) => standing);
            return (
              <>
                <Graph graph={withRemoteJobs(withSteps(run.workflowGraph, built), triggers)} run={run} jobs={jobs} />
                <JobTable run={run} jobs={jobs} mayPush={mayPush} />
              </>
            );
          }}
        </Loaded>
      )}
      {meta && meta.keys.some(({ writer }) => writer?.kind !== 'pawl') && (
        <Section title="Metadata">
          <MetaTable
            history={{ ...meta, keys: meta.keys.filter(({ writer }) => writer?.kind !== 'pawl') }}
            pipelineId={pipelineId}
          />
        </Section>
      )}
    </Page>
  );
}
