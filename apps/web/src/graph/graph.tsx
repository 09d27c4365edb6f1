import type { RunResource } from '@pawl/contracts';
import { type Node, type NodeProps, Panel, ReactFlow, useReactFlow, ViewportPortal } from '@xyflow/react';
import '@xyflow/react/dist/base.css';
import { Maximize, Minus, Plus } from 'lucide-react';
import { createContext, type ReactNode, use, useLayoutEffect, useMemo, useRef, useState } from 'react';
import type { JobState } from '../runs/job-states';
import { Button } from '../ui/buttons';
import { Notice } from '../ui/states';
import type { ShownGraph } from './extend';
import { GraphNode } from './graph-node';
import { type Layout, layOut, pathThrough, type PlacedNode } from './layout';

/** Below this, text is hard to read, so a wide graph starts at its left and is dragged. */
const READABLE_ZOOM = 0.75;
const MAX_HEIGHT = 520;
/** The layout runs on the page's own thread, and its time grows faster than the graph. */
const MAX_NODES = 300;
const MAX_EDGES = 1000;

interface Progress {
  run?: RunResource;
  jobs?: JobState[];
}

// Statuses travel beside the nodes, so that a change redraws a job and moves nothing.
const ProgressContext = createContext<Progress>({});

function FlowNode({ data: { node } }: NodeProps<Node<{ node: PlacedNode }>>): ReactNode {
  const { run, jobs } = use(ProgressContext);
  return <GraphNode node={node} run={run} job={jobs?.find(({ name }) => name === (node.step?.job ?? node.name))} />;
}

const nodeTypes = { placed: FlowNode };

/** A workflow or, with a run, its progress. */
export function Graph(props: Progress & { graph: ShownGraph }): ReactNode {
  const { nodes, edges } = props.graph;
  if (nodes.length > MAX_NODES || edges.length > MAX_EDGES)
    return <Notice>This workflow is too large to draw. Its jobs are listed below.</Notice>;
  return <Drawing {...props} />;
}

function Drawing({ graph, ...progress }: Progress & { graph: ShownGraph }): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(() => setWidth(frame.current?.clientWidth ?? 0));
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);

  const shape = JSON.stringify(graph);
  const layout = useMemo(() => layOut(JSON.parse(shape) as ShownGraph), [shape]);
  const nodes = useMemo(
    () =>
      layout.nodes.map((node) => ({
        id: node.name,
        type: 'placed',
        position: { x: node.x, y: node.y },
        width: node.width,
        height: node.height,
        zIndex: node.kind === 'stage' ? -2 : 1,
        data: { node },
      })),
    [layout],
  );
  const zoom = Math.min(1, Math.max(READABLE_ZOOM, width / layout.width));
  const height = Math.min(MAX_HEIGHT, Math.max(120, layout.height * zoom));
  const start = {
    zoom,
    x: Math.max(0, (width - layout.width * zoom) / 2),
    y: Math.max(0, (height - layout.height * zoom) / 2),
  };
  return (
    <figure className="card graph" aria-label="Workflow graph">
      <div ref={frame} style={{ height: height + 28 }}>
        {width > 0 && (
          <ProgressContext value={progress}>
            <ReactFlow
              key={`${width} ${shape}`}
              nodes={nodes}
              nodeTypes={nodeTypes}
              defaultViewport={start}
              minZoom={0.1}
              maxZoom={1.5}
              nodesDraggable={false}
              nodesConnectable={false}
              nodesFocusable={false}
              elementsSelectable={false}
              zoomOnScroll={false}
              zoomOnDoubleClick={false}
              preventScrolling={false}
              panActivationKeyCode={null}
              disableKeyboardA11y
              aria-label="Jobs and what they require"
            >
              <Edges layout={layout} />
              <Tools hasJoin={layout.edges.some(({ join }) => join)} />
            </ReactFlow>
          </ProgressContext>
        )}
      </div>
    </figure>
  );
}

function Edges({ layout: { nodes, edges, width, height } }: { layout: Layout }): ReactNode {
  const { run, jobs } = use(ProgressContext);
  const started = new Set(jobs?.filter(({ builds }) => builds.length > 0).map(({ name }) => name));
  const passed = new Set([
    run?.startFrom,
    ...(jobs ?? []).filter(({ status }) => status === 'SUCCESS').map(({ name }) => name),
  ]);
  // A step shows its own progress.
  const steps = new Set(nodes.filter(({ step }) => step).map(({ name }) => name));
  const joins = new Map(edges.filter(({ join }) => join).map(({ dest, points }) => [dest, points.at(-1)]));
  return (
    <ViewportPortal>
      <svg className="edges" width={width} height={height} aria-hidden>
        {edges.map(({ src, dest, points }, index) => (
          <path
            key={index}
            d={pathThrough(points)}
            className={!run || steps.has(dest) || (passed.has(src) && started.has(dest)) ? 'taken' : undefined}
          />
        ))}
        {[...joins].map(
          ([name, at]) => at && <path key={name} className="join" d={`M${at.x - 11},${at.y} l5,-5 5,5 -5,5z`} />,
        )}
      </svg>
    </ViewportPortal>
  );
}

function Tools({ hasJoin }: { hasJoin: boolean }): ReactNode {
  const flow = useReactFlow();
  return (
    <Panel position="bottom-left" className="graph-tools">
      <Button quiet iconOnly icon={Minus} label="Zoom out" onClick={() => void flow.zoomOut()} />
      <Button quiet iconOnly icon={Plus} label="Zoom in" onClick={() => void flow.zoomIn()} />
      <Button
        quiet
        iconOnly
        icon={Maximize}
        label="Show the whole graph"
        onClick={() => void flow.fitView({ maxZoom: 1 })}
      />
      {hasJoin && <span className="muted small">◆ waits for all parents</span>}
    </Panel>
  );
}
