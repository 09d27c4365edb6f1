import fc from 'fast-check';
import { withRemoteJobs, withSteps } from './extend';
import { layOut } from './layout';

const graphOf = (edges, stages = {}) => ({
  nodes: [...new Set(['~pr', ...edges.flat()])].map((name) => ({ name, stageName: stages[name] })),
  edges: edges.map(([src, dest]) => ({ src, dest, join: !src.startsWith('~') })),
});
const placesIn = ({ nodes }) => new Map(nodes.map((node) => [node.name, node]));

describe("a graph's layout", () => {
  const diamond = [
    ['~commit', 'a'],
    ['a', 'b'],
    ['a', 'constructor'],
    ['b', 'd'],
    ['constructor', 'd'],
  ];

  it('puts each job to the right of what it requires, and leaves out unused triggers', () => {
    const places = placesIn(layOut(graphOf(diamond)));
    for (const [src, dest] of diamond)
      expect(places.get(dest).x).toBeGreaterThan(places.get(src).x + places.get(src).width);
    expect(places.has('~pr')).toBe(false);
  });

  it('marks a join only where a job waits for several parents', () => {
    expect(
      layOut(graphOf(diamond))
        .edges.filter(({ join }) => join)
        .map(({ dest }) => dest),
    ).toEqual(['d', 'd']);
  });

  it("draws a stage around its jobs and no other's", () => {
    const places = placesIn(layOut(graphOf(diamond, { b: 'ship', d: 'ship' })));
    const stage = places.get('stage ship');
    const inside = ({ x, y }) => x > stage.x && x < stage.x + stage.width && y > stage.y && y < stage.y + stage.height;
    expect(
      [...places.values()]
        .filter(inside)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(['b', 'd']);
  });

  it("leads edges past a stage's empty setup and teardown", () => {
    const graph = graphOf([
      ['a', 'stage@s:setup'],
      ['stage@s:setup', 'b'],
      ['stage@s:setup', 'c'],
      ['b', 'stage@s:teardown'],
      ['c', 'stage@s:teardown'],
      ['stage@s:teardown', 'd'],
    ]);
    const { edges } = layOut({
      ...graph,
      nodes: graph.nodes.map((node) => ({ ...node, virtual: node.name.startsWith('stage@') })),
    });
    expect(edges.map(({ src, dest, join }) => `${src}${join ? '&' : '>'}${dest}`)).toEqual([
      'a>b',
      'a>c',
      'b&d',
      'c&d',
    ]);
  });

  it('adds the jobs of other pipelines that its own trigger', () => {
    const graph = withRemoteJobs(graphOf(diamond), [
      { jobName: 'd', triggers: ['~sd@7:deploy'] },
      { jobName: 'newer', triggers: ['sd@8:x'] },
    ]);
    expect(layOut(graph).nodes.filter(({ kind }) => kind === 'remote')).toMatchObject([
      { name: 'sd@7:deploy', label: 'deploy' },
    ]);
  });

  it('opens a .cnb.yml pipeline into its steps, which join after a parallel stage', () => {
    const outline = [['a'], ['b', 'c'], ['d']].map((turn) => turn.map((step) => ({ step, name: step, stage: 'any' })));
    const { edges } = layOut(withSteps(graphOf([['~commit', 'p']]), [{ job: 'p', outline }]));
    expect(edges.map(({ src, dest, join }) => `${src}${join ? '&' : '>'}${dest}`)).toEqual([
      '~commit>p a',
      'p a>p b',
      'p a>p c',
      'p b&p d',
      'p c&p d',
    ]);
  });

  it('takes a graph with a circle, and one with no job', () => {
    expect(
      layOut(
        graphOf([
          ['a', 'b'],
          ['b', 'a'],
          ['a', 'a'],
        ]),
      ).edges,
    ).toHaveLength(2);
    expect(layOut(graphOf([]))).toEqual({ width: 0, height: 0, nodes: [], edges: [] });
  });

  it('gives every job and edge of any graph a place, and no two jobs the same', () => {
    const name = fc.constantFrom(...'abcdefghij');
    const stages = fc.dictionary(name, fc.constantFrom('one', 'two', 'three'));
    fc.assert(
      fc.property(fc.array(fc.tuple(name, name), { maxLength: 18 }), stages, (edges, stageOf) => {
        const layout = layOut(graphOf(edges, stageOf));
        const points = [...layout.nodes, ...layout.edges.flatMap((edge) => edge.points)];
        expect(points.filter(({ x, y }) => !Number.isFinite(x + y))).toEqual([]);
        const jobs = layout.nodes.filter(({ kind }) => kind === 'job');
        expect(new Set(jobs.map(({ x, y }) => `${x},${y}`)).size).toBe(new Set(edges.flat()).size);
      }),
      { seed: 1, numRuns: 40 },
    );
  });
});
