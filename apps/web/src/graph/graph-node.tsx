import { buildApi, type RunResource } from '@pawl/contracts';
import { useReactFlow } from '@xyflow/react';
import { ArrowUpRight, Box } from 'lucide-react';
import type { FocusEvent, ReactNode } from 'react';
import { stepStatusOf } from '../builds/step-status';
import { buildPath, pipelinePath, runPath, stepPath } from '../data/paths';
import { useApi } from '../data/use-api';
import type { JobState } from '../runs/job-states';
import { jobAnchor } from '../runs/job-table';
import { counted } from '../ui/format';
import { Link } from '../ui/link';
import { LOOKS, StatusIcon } from '../ui/status';
import { Elapsed } from '../ui/time';
import type { PlacedNode } from './layout';

export function GraphNode({ node, run, job }: { node: PlacedNode; run?: RunResource; job?: JobState }): ReactNode {
  const { name, label, kind } = node;
  const flow = useReactFlow();
  // The Tab key may reach a job that is out of view.
  const reveal = ({ currentTarget }: FocusEvent): void => {
    if (currentTarget.matches(':focus-visible'))
      void flow.setCenter(node.x + node.width / 2, node.y + node.height / 2, { zoom: flow.getZoom() });
  };

  if (kind === 'stage' || kind === 'gate') return <div className={`node-${kind}`}>{kind === 'stage' && label}</div>;
  if (kind === 'trigger')
    return (
      <div className={`node-trigger${name === run?.startFrom ? ' active' : ''}`} title={name}>
        <span className="clip">{label}</span>
      </div>
    );
  if (kind === 'remote') {
    const pipelineId = Number(/\d+/.exec(name)?.[0]);
    return (
      <Link to={pipelinePath(pipelineId)} className="node idle" title={name} onFocus={reveal}>
        <ArrowUpRight />
        <Caption label={label}>Pipeline {pipelineId}</Caption>
      </Link>
    );
  }
  if (!run || !job)
    return (
      <div className="node" title={name}>
        <Box />
        <Caption label={label} />
      </div>
    );

  const [build] = job.builds;
  if (node.step && build)
    return <StepNode step={node.step} pipelineId={run.pipelineId} buildId={build.id} onFocus={reveal} />;
  const { word, tone } = LOOKS[job.status];
  const to = build ? buildPath(run.pipelineId, build.id) : `${runPath(run.pipelineId, run.id)}#${jobAnchor(name)}`;
  return (
    <Link
      to={to}
      className={`node ${build && !job.earlier ? tone : 'idle'}`}
      title={job.standing.summary}
      onFocus={reveal}
    >
      <StatusIcon status={job.status} />
      <Caption label={label}>
        {job.earlier ? (
          `In run ${build?.runId}`
        ) : job.builds.length > 1 ? (
          counted(job.builds.length, 'build')
        ) : build?.startTime ? (
          <Elapsed {...build} />
        ) : (
          word
        )}
      </Caption>
    </Link>
  );
}

interface StepNodeProps {
  step: NonNullable<PlacedNode['step']>;
  pipelineId: number;
  buildId: number;
  onFocus: (event: FocusEvent) => void;
}

function StepNode({ step: { step, name, stage }, pipelineId, buildId, onFocus }: StepNodeProps): ReactNode {
  const build = useApi(buildApi.get, { params: { id: buildId } }).data;
  const report = build?.steps?.find((each) => each.name === step);
  const status = build && report ? stepStatusOf(report, build) : 'CREATED';
  const { word, tone } = LOOKS[status];
  return (
    <Link
      to={stepPath(pipelineId, buildId, step)}
      className={`node ${report?.startTime ? tone : 'idle'}`}
      title={name}
      onFocus={onFocus}
    >
      <StatusIcon status={status} />
      <Caption label={name}>
        {stage !== name && `${stage} · `}
        {report?.startTime ? <Elapsed {...report} /> : word}
      </Caption>
    </Link>
  );
}

function Caption({ label, children }: { label: string; children?: ReactNode }): ReactNode {
  return (
    <span className="caption">
      <b className="clip">{label}</b>
      {children && <small className="clip">{children}</small>}
    </span>
  );
}
