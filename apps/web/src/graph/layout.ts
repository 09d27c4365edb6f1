import { Graph, layout } from '@dagrejs/dagre';
import type { GraphNode, ShownGraph } from './extend';

/** A `gate` is the empty setup or teardown of a stage. */
export type NodeKind = 'job' | 'trigger' | 'remote' | 'gate' | 'stage';

export interface Point {
  x: number;
  y: number;
}

/** `x` and `y` are those of the top left corner. */
export interface PlacedNode extends Point {
  name: string;
  label: string;
  kind: NodeKind;
  step?: GraphNode['step'];
  width: number;
  height: number;
}

export interface PlacedEdge {
  src: string;
  dest: string;
  /** The job waits for this parent and others, not for any one of them. */
  join: boolean;
  points: Point[];
}

export interface Layout {
  width: number;
  height: number;
  nodes: PlacedNode[];
  edges: PlacedEdge[];
}

const CHARACTER_WIDTH = 7.4;
const STAGE_TITLE_HEIGHT = 8;

function measure({ name, displayName, virtual, step }: GraphNode): Omit<PlacedNode, 'x' | 'y'> {
  const label = displayName ?? name.replace(/^stage@.*:/, '').replace(/^~?sd@\d+:/, '');
  const text = Math.ceil(label.length * CHARACTER_WIDTH);
  if (name.startsWith('stage@') && virtual) return { name, label, kind: 'gate', width: 10, height: 10 };
  const kind = /^~?sd@/.test(name) ? 'remote' : name.startsWith('~') ? 'trigger' : 'job';
  if (kind === 'trigger') return { name, label, kind, width: Math.min(240, text + 28), height: 28 };
  return { name, label, kind, step, width: Math.min(240, Math.max(124, text + 52)), height: 48 };
}

/** Leads the edges past a stage's empty setup or teardown, wherever that keeps their meaning. */
function withoutGates(graph: ShownGraph): ShownGraph {
  let { nodes, edges } = graph;
  for (const gate of graph.nodes.filter((node) => measure(node).kind === 'gate')) {
    const into = edges.filter(({ dest }) => dest === gate.name);
    const outOf = edges.filter(({ src }) => src === gate.name);
    const rest = edges.filter(({ src, dest }) => src !== gate.name && dest !== gate.name);
    const isOnlyParent = outOf.length <= 1 && !rest.some(({ dest }) => dest === outOf[0]?.dest);
    if (into.length > 1 && !isOnlyParent) continue;
    nodes = nodes.filter((node) => node !== gate);
    edges = [
      ...rest,
      ...into.flatMap((first) =>
        outOf.map((second) => ({ src: first.src, dest: second.dest, join: (into.length > 1 ? first : second).join })),
      ),
    ];
  }
  return { nodes, edges };
}

/** Left to right, with each stage's jobs kept together. */
export function layOut(workflow: ShownGraph): Layout {
  const { nodes, edges } = withoutGates(workflow);
  const graph = new Graph({ compound: true });
  graph.setGraph({
    rankdir: 'LR',
    nodesep: 14,
    edgesep: 28,
    ranksep: 44,
    marginx: 20,
    marginy: 20 + STAGE_TITLE_HEIGHT,
  });
  const sources = new Set(edges.map(({ src }) => src));
  // Every graph has ~pr and ~commit, whether or not a job requires them.
  const shown = nodes.filter(({ name }) => !name.startsWith('~') || sources.has(name));
  const names = new Set(shown.map(({ name }) => name));
  const links = edges.filter(({ src, dest }) => src !== dest && names.has(src) && names.has(dest));
  // The library keeps nodes in plain objects, where a job named "constructor" would not be safe.
  const idOf = (name: string): string => `node ${name}`;

  for (const node of shown) {
    graph.setNode(idOf(node.name), measure(node));
    if (node.stageName === undefined) continue;
    const stage = `stage ${node.stageName}`;
    graph
      .setNode(stage, { name: stage, label: node.stageTitle ?? node.stageName, kind: 'stage' })
      .setParent(idOf(node.name), stage);
  }
  for (const { src, dest } of links) graph.setEdge(idOf(src), idOf(dest), {});
  layout(graph);

  const placed = graph.nodes().map((id): PlacedNode => {
    const { name, label, kind, step, x, y, width, height } = graph.node(id) as PlacedNode;
    const title = kind === 'stage' ? STAGE_TITLE_HEIGHT : 0;
    return { name, label, kind, step, width, height: height + title, x: x - width / 2, y: y - height / 2 - title };
  });
  const byName = new Map(placed.map((node) => [node.name, node]));
  const joins = links.filter(({ join }) => join);
  const { width = 0, height = 0 } = graph.graph() as { width?: number; height?: number };
  return {
    width: shown.length > 0 ? width : 0,
    height: shown.length > 0 ? height : 0,
    nodes: placed,
    edges: links.map(({ src, dest, join }) => {
      const [from, to] = [byName.get(src), byName.get(dest)] as [PlacedNode, PlacedNode];
      const { points } = graph.edge(idOf(src), idOf(dest)) as { points: Point[] };
      const start = { x: from.x + from.width, y: from.y + from.height / 2 };
      const end = { x: to.x, y: to.y + to.height / 2 };
      return {
        src,
        dest,
        join: join === true && joins.some((other) => other.dest === dest && other.src !== src),
        points: [start, ...detour(points, start, end, placed), end],
      };
    }),
  };
}

/** Of the library's bends, those that lead past a column of other jobs, each widened to that column. */
function detour(bends: Point[], start: Point, end: Point, nodes: PlacedNode[]): Point[] {
  return bends.slice(1, -1).flatMap(({ x, y }) => {
    const column = nodes.filter((node) => node.kind !== 'stage' && Math.abs(node.x + node.width / 2 - x) < 1);
    if (column.length === 0) return [];
    const reach = (Math.sign(end.x - start.x) * Math.max(...column.map(({ width }) => width))) / 2;
    return [
      { x: x - reach, y },
      { x: x + reach, y },
    ];
  });
}

/** A curve that leaves and meets each point level. */
export function pathThrough(points: Point[]): string {
  return points
    .map(({ x, y }, index) => {
      const previous = points[index - 1];
      if (!previous) return `M${x},${y}`;
      const middle = (previous.x + x) / 2;
      return `C${middle},${previous.y} ${middle},${y} ${x},${y}`;
    })
    .join(' ');
}
