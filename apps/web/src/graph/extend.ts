import type { OutlinedStep, StepOutline, WorkflowGraph } from '@pawl/contracts';

export type GraphNode = WorkflowGraph['nodes'][number] & { stageTitle?: string; step?: OutlinedStep & { job: string } };

/** A workflow with what only its picture needs. */
export interface ShownGraph {
  nodes: GraphNode[];
  edges: WorkflowGraph['edges'];
}

/** Beyond this a picture says less than the list of a build's steps. */
const MAX_DRAWN_STEPS = 120;

/** Adds the jobs of other pipelines that this one's jobs trigger. */
export function withRemoteJobs(graph: ShownGraph, triggers: { jobName: string; triggers: string[] }[]): ShownGraph {
  const known = new Set(graph.nodes.map(({ name }) => name));
  const edges = triggers
    .filter(({ jobName }) => known.has(jobName))
    .flatMap(({ jobName, triggers: names }) => names.map((name) => ({ src: jobName, dest: name.replace(/^~/, '') })));
  const added = [...new Set(edges.map(({ dest }) => dest))].filter((name) => !known.has(name));
  return { nodes: [...graph.nodes, ...added.map((name) => ({ name }))], edges: [...graph.edges, ...edges] };
}

/** Opens each of these .cnb.yml pipelines into a box with its stages' jobs. */
export function withSteps(graph: ShownGraph, jobs: { job: string; outline?: StepOutline }[]): ShownGraph {
  if (jobs.flatMap(({ outline = [] }) => outline.flat()).length > MAX_DRAWN_STEPS) return graph;
  let { nodes, edges } = graph;
  for (const { job, outline = [] } of jobs) {
    const closed = nodes.find(({ name }) => name === job);
    if (!closed || outline.length === 0) continue;
    const turns = outline.map((turn) =>
      turn.map((step) => ({
        name: `${job} ${step.step}`,
        displayName: step.name,
        stageName: job,
        stageTitle: closed.displayName,
        step: { ...step, job },
      })),
    );
    const parentsOf = (index: number): string[] =>
      turns[index - 1]?.map(({ name }) => name) ?? edges.filter(({ dest }) => dest === job).map(({ src }) => src);
    nodes = nodes.flatMap<GraphNode>((node) => (node === closed ? turns.flat() : node));
    edges = [
      ...edges.filter(({ dest }) => dest !== job),
      ...turns.flatMap((turn, index) =>
        turn.flatMap(({ name: dest }) => parentsOf(index).map((src) => ({ src, dest, join: index > 0 }))),
      ),
    ];
  }
  return { nodes, edges };
}
