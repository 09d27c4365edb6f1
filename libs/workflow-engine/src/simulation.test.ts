import type { BuildQueued, FinalStatus, Plan } from '@pawl/contracts';
import fc from 'fast-check';
import { type Jobs, planOf, work, World } from './fixtures/world';
import { replayGroup } from './replay';

const SEED = Number(process.env['PAWL_SIMULATION_SEED'] ?? 20_310_305);
const WORLDS = Number(process.env['PAWL_SIMULATION_WORLDS'] ?? 150);

/** A job as the simulation drew it. The checks read this, and none of the engine's own indexes. */
interface Drawn {
  pipelineId: number;
  name: string;
  anyOf: Drawn[];
  allOf: Drawn[];
  onCommit: boolean;
  blockedBy?: Drawn;
  virtual?: boolean;
  matrix?: boolean;
  stage?: string;
}

interface Dice {
  below(limit: number): number;
  chance(percent: number): boolean;
  pick<T>(list: readonly T[]): T;
}

function diceOf(numbers: Iterator<number>): Dice {
  const below = (limit: number) => numbers.next().value % limit;
  return { below, chance: (percent) => below(100) < percent, pick: (list) => list[below(list.length)]! };
}

/** Jobs require only earlier ones. A stage is a setup, a few jobs, and a teardown that joins the last of them. */
function drawJobs(dice: Dice): Drawn[] {
  const pipelines = 1 + dice.below(3);
  const jobs: Drawn[] = [];
  const outside: Drawn[] = [];
  const some = (from: Drawn[], most: number) => [
    ...new Set(Array.from({ length: from.length ? dice.below(most + 1) : 0 }, () => dice.pick(from))),
  ];
  const add = (job: Partial<Drawn> & Pick<Drawn, 'pipelineId'>, from: Drawn[]): Drawn => {
    const allOf = some(from, 3);
    const anyOf = some(from, allOf.length > 0 && dice.chance(70) ? 0 : 2).filter((other) => !allOf.includes(other));
    const onCommit = job.pipelineId === 1 && !job.stage && allOf.length + anyOf.length === 0;
    return jobs[jobs.push({ name: `j${jobs.length}`, anyOf, allOf, onCommit, ...job }) - 1]!;
  };

  for (let count = 3 + dice.below(7); count > 0; count -= 1) {
    const pipelineId = jobs.length === 0 ? 1 : 1 + dice.below(pipelines);
    if (!dice.chance(15)) {
      const blockedBy =
        jobs.length > 0 && dice.chance(15) ? dice.pick(jobs.filter(({ stage }) => !stage).concat(jobs[0]!)) : undefined;
      const extras = {
        blockedBy: blockedBy?.stage ? undefined : blockedBy,
        virtual: dice.chance(12),
        matrix: dice.chance(10),
      };
      outside.push(add({ pipelineId, ...extras }, outside));
      continue;
    }
    const stage = `s${jobs.length}`;
    const local = outside.filter((job) => job.pipelineId === pipelineId);
    const setup = add({ pipelineId, name: `stage@${stage}:setup` }, local);
    setup.stage = stage;
    const members: Drawn[] = [];
    for (let size = 1 + dice.below(4); size > 0; size -= 1) members.push(add({ pipelineId, stage }, [...members]));
    for (const member of members) if (member.anyOf.length + member.allOf.length === 0) member.anyOf = [setup];
    const allOf = members.filter((job) => !members.some((other) => [...other.anyOf, ...other.allOf].includes(job)));
    outside.push(add({ pipelineId, stage, name: `stage@${stage}:teardown`, allOf, anyOf: [] }, []));
  }
  return jobs;
}

async function plansOf(jobs: Drawn[]): Promise<Plan[]> {
  const plans: Plan[] = [];
  for (let pipelineId = 1; pipelineId <= Math.max(...jobs.map((job) => job.pipelineId)); pipelineId += 1) {
    const own = jobs.filter((job) => job.pipelineId === pipelineId);
    const nameOf = (job: Drawn) => (job.pipelineId === pipelineId ? job.name : `sd@${job.pipelineId}:${job.name}`);
    const requiresOf = (job: Drawn) => [
      ...(job.onCommit ? ['~commit'] : []),
      ...job.anyOf.filter(({ name }) => !name.endsWith(':setup')).map((parent) => `~${nameOf(parent)}`),
      ...job.allOf.map(nameOf),
    ];
    const file: Jobs = { detached: {} };
    const stages: Record<string, object> = {};
    for (const job of own) {
      if (job.name.endsWith(':setup')) {
        const members = own.filter(({ stage, name }) => stage === job.stage && !name.includes(':'));
        stages[job.stage!] = {
          requires: requiresOf(job),
          jobs: members.map(({ name }) => name),
          setup: work,
          teardown: work,
        };
      } else if (!job.name.includes(':')) {
        file[job.name] = {
          requires: requiresOf(job),
          annotations: job.virtual ? { 'screwdriver.cd/virtualJob': true } : undefined,
          matrix: job.matrix ? { SIZE: ['s', 'l'] } : undefined,
          blockedBy: job.blockedBy && [`~${nameOf(job.blockedBy)}`],
        };
      }
    }
    plans.push(await planOf(file, Object.keys(stages).length > 0 ? { stages } : {}));
  }
  return plans;
}

class Simulation {
  stopped = false;

  constructor(
    private readonly jobs: Drawn[],
    readonly world: World,
    private readonly dice: Dice,
  ) {}

  /** Does one thing that could happen now. Gives false if nothing is left but for people to do. */
  step(statuses: readonly FinalStatus[]): boolean {
    const { world, dice } = this;
    const runnable = world.claims().filter(({ verdict }) => verdict.state === 'open');
    const choice = dice.below(Math.max(1, runnable.length + world.chores.length));
    if (choice < runnable.length) {
      const { runId, job, variant } = this.build(runnable[choice]!.identity.buildId).queued;
      world.finish(runId, job, dice.pick(statuses), variant);
    } else if (world.chores.length > 0) world.chores.splice(choice - runnable.length, 1)[0]!();
    else return false;
    this.checkExclusion();
    return true;
  }

  meddle(): void {
    const { world, dice } = this;
    const builds = world.builds();
    if (builds.length === 0) return;
    const { queued, result } = dice.pick(builds);
    const action = dice.below(10);
    if (action < 4) world.restart(queued.runId, queued.job);
    else if (action < 5) world.start();
    else if (action < 6) [this.stopped] = [true, world.stop(queued.runId)];
    else if (result)
      expect(world.finish(queued.runId, queued.job, 'SUCCESS', queued.variant).refusal?.code).toBe('build-ended');
    else if (action < 7) world.finish(queued.runId, queued.job, 'ABORTED', queued.variant);
  }

  /** Restarts, as a person would, whatever did not pass the last time, until all has. */
  repair(groupId: number): void {
    for (const job of this.jobs) {
      const turn = this.world.groups
        .get(groupId)!
        .jobs.get(`sd@${job.pipelineId}:${job.name}`)
        ?.findLast(({ rule }) => rule);
      if (!turn || this.passedIn(turn.identity.runId, job)) continue;
      this.world.restart(turn.identity.runId, job.name.replace(':teardown', ':setup'));
      if (this.dice.chance(50)) while (this.step(['SUCCESS']));
    }
    while (this.step(['SUCCESS']));
  }

  build(buildId: number) {
    return this.world.builds().find(({ identity }) => identity.buildId === buildId)!;
  }

  drawn({ pipelineId, job }: { pipelineId: number; job: string }): Drawn {
    return this.jobs.find((each) => each.pipelineId === pipelineId && each.name === job)!;
  }

  /** Whether every build of the job in that run succeeded, and for a teardown every build of its stage. */
  passedIn(runId: number, job: Drawn): boolean {
    const builds = this.world.builds(runId);
    const own = builds.filter(({ identity }) => this.drawn(identity) === job);
    const stage = job.name.endsWith(':teardown')
      ? builds.filter(({ identity }) => this.drawn(identity).stage === job.stage)
      : [];
    const all = [
      ...own,
      ...stage,
      ...(stage.length > 0 ? own : []).flatMap(({ queued }) =>
        queued.parents.map(({ buildId }) => this.build(buildId)),
      ),
    ];
    return own.length > 0 && all.every(({ result }) => result === 'SUCCESS');
  }

  private checkExclusion(): void {
    const open = this.world.claims().filter(({ verdict }) => verdict.state === 'open');
    const runsByJob = new Map<Drawn, number>();
    for (const { identity } of open) {
      const job = this.drawn(identity);
      if ((runsByJob.get(job) ?? identity.runId) !== identity.runId) throw new Error(`${job.name} runs twice at once`);
      runsByJob.set(job, identity.runId);
    }
  }
}

function checkNoneStartsTwice(starts: BuildQueued[]): void {
  const keys = starts.map(({ runId, job, variant }) => `${runId}/${job}/${variant}`);
  expect(new Set(keys).size).toBe(keys.length);
}

function checkNoneStartsUnmet(simulation: Simulation, starts: BuildQueued[]): void {
  const { world } = simulation;
  const endedAt = new Map(
    world.events.flatMap((event, at) => (event.type === 'BuildFinished' ? [[event.buildId, at]] : [])),
  );
  for (const start of starts) {
    const job = simulation.drawn(start);
    const at = world.events.indexOf(start);
    const { startFrom } = world.run(start.runId).request;
    const parents = start.parents.map(({ buildId }) => simulation.build(buildId));
    const met = (parent: Drawn) =>
      parents.some(({ identity }) => simulation.drawn(identity) === parent) &&
      parents.every(({ result, identity }) => result === 'SUCCESS' && endedAt.get(identity.buildId)! < at);
    const stageIsIdle = world
      .builds(start.runId)
      .filter(({ identity }) => simulation.drawn(identity).stage === job.stage && identity.job !== job.name)
      .every(({ identity }) => endedAt.get(identity.buildId)! < at);
    const entered = simulation.drawn({ pipelineId: job.pipelineId, job: startFrom })?.stage;
    const justified = {
      start:
        startFrom === job.name || (startFrom === '~commit' && job.onCommit) || job.name === `stage@${entered}:setup`,
      trigger: job.anyOf.some(met),
      join: job.allOf.length > 0 ? job.allOf.every(met) : job.anyOf.some(met),
      'stage-entry': startFrom === job.name && parents[0]?.result === 'SUCCESS',
      'stage-end': job.name.endsWith(':teardown') && stageIsIdle,
    }[start.rule];
    if (!justified) throw new Error(`${job.name} started unmet in run ${start.runId}, by the rule ${start.rule}`);
    expect(world.events.slice(0, at).some((event) => event.type === 'RunStopped' && event.runId === start.runId)).toBe(
      false,
    );
  }
}

/** Within a run. Across restarts, `checkRepairReachesAll` says the same. */
function checkNoneMetStaysUnstarted(simulation: Simulation, jobs: Drawn[]): void {
  for (const { runs } of simulation.world.groups.values()) {
    for (const run of runs.values()) {
      if (run.stoppedBy !== undefined) continue;
      const entered = simulation.drawn({ ...run.request, job: run.request.startFrom });
      const passed = (parent: Drawn) =>
        simulation.passedIn(run.id, parent) && !(entered !== parent && parent.name === `stage@${entered?.stage}:setup`);
      const later = [...runs.values()].filter(({ id }) => id > run.id);
      for (const job of jobs.filter(({ pipelineId }) => pipelineId === run.request.pipelineId)) {
        const started = simulation.world.runsOf(job.name, job.pipelineId);
        const inStage = simulation.world
          .builds(run.id)
          .some(({ identity }) => simulation.drawn(identity).stage === job.stage);
        if (job.anyOf.some(passed) || (job.name.endsWith(':teardown') && inStage)) expect(started).toContain(run.id);
        // A later run may take a join over.
        if (job.allOf.length > 0 && job.allOf.every(passed) && later.length === 0) expect(started).toContain(run.id);
      }
    }
  }
}

function checkRepairReachesAll(simulation: Simulation, jobs: Drawn[]): void {
  const reachable = new Set<Drawn>();
  for (const job of jobs) {
    const has = (parent: Drawn) => reachable.has(parent);
    if (job.onCommit || job.anyOf.some(has) || (job.allOf.length > 0 && job.allOf.every(has))) reachable.add(job);
  }
  simulation.repair(1);
  const builds = [...simulation.world.groups.get(1)!.builds.values()].filter(({ result }) => result === 'SUCCESS');
  const passed = new Set(builds.map(({ identity }) => simulation.drawn(identity)));
  expect([...reachable].filter((job) => !passed.has(job)).map(({ name }) => name)).toEqual([]);
}

function simulate(jobs: Drawn[], world: World, dice: Dice): void {
  const simulation = new Simulation(jobs, world, dice);
  world.manual = true;
  world.start();
  for (let turns = 10 + dice.below(50); turns > 0; turns -= 1) {
    if (dice.chance(20)) simulation.meddle();
    else simulation.step(['SUCCESS', 'SUCCESS', 'SUCCESS', 'SUCCESS', 'SUCCESS', 'FAILURE', 'ABORTED', 'UNSTABLE']);
  }
  while (simulation.step(['SUCCESS', 'SUCCESS', 'SUCCESS', 'FAILURE']));
  if (!simulation.stopped) checkRepairReachesAll(simulation, jobs);

  const starts = world.events.filter((event) => event.type === 'BuildQueued');
  checkNoneStartsTwice(starts);
  checkNoneStartsUnmet(simulation, starts);
  checkNoneMetStaysUnstarted(simulation, jobs);
  expect(world.builds().filter(({ result }) => !result)).toEqual([]);
  expect([...world.groups.values()].flatMap(({ runs }) => [...runs.values()].filter(({ result }) => !result))).toEqual(
    [],
  );
  for (const stream of world.streams.values())
    expect(replayGroup(stream, (digest) => world.documents.get(digest)).differences).toEqual([]);
}

function describeWorld(jobs: Drawn[], world: World): string {
  const graph = jobs.map(
    ({ pipelineId, name, anyOf, allOf }) =>
      `${pipelineId}:${name} <- ${[...anyOf.map((job) => `~${job.name}`), ...allOf.map((job) => job.name)].join(' ')}`,
  );
  const story = world.events.flatMap((event) => {
    if (event.type === 'RunRequested') return `run ${event.runId} from ${event.startFrom} of run ${event.parentRunId}`;
    return 'job' in event ? `${event.runId}.${event.job} ${'status' in event ? event.status : event.type}` : [];
  });
  return `${graph.join('\n')}\n${story.join('; ')}`;
}

it('keeps its promises for random graphs, with reports reordered and repeated, restarts and stops', async () => {
  const rules = new Set<string>();
  const types = new Set<string>();
  const property = fc.asyncProperty(fc.noShrink(fc.noBias(fc.infiniteStream(fc.nat()))), async (numbers) => {
    const dice = diceOf(numbers);
    const jobs = drawJobs(dice);
    const world = new World(await plansOf(jobs));
    try {
      simulate(jobs, world, dice);
    } catch (error) {
      throw new Error(`${(error as Error).message}\n${describeWorld(jobs, world)}`, { cause: error });
    }
    const starts = world.events.filter((event) => event.type === 'BuildQueued');
    for (const { rule } of starts) rules.add(rule);
    for (const { type } of world.events) types.add(type);
  });
  await fc.assert(property, { seed: SEED, numRuns: WORLDS });

  // The worlds did get to the hard parts.
  expect([...rules].sort()).toEqual(['join', 'stage-end', 'stage-entry', 'start', 'trigger']);
  expect([...types]).toEqual(expect.arrayContaining(['RunTriggered', 'RunStopped', 'JoinDropped', 'GateDecided']));
});
