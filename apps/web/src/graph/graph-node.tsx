import type { RunResource } from '@pawl/contracts';
import { useReactFlow } from '@xyflow/react';
import { ArrowUpRight, Box } from 'lucide-react';
import type { FocusEvent, ReactNode } from 'react';
import { buildPath, pipelinePath, runPath } from '../data/paths';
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

function Caption({ label, children }: { label: string; children?: ReactNode }): ReactNode {
  return (
    <span className="caption">
      <b className="clip">{label}</b>
      {children && <small className="clip">{children}</small>}
    </span>
  );
}
