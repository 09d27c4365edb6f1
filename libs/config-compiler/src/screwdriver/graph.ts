import { closest, didYouMean, EVENT_TRIGGERS, listOfOneOrMany, quote, type Report } from '@pawl/config-schema';
import type { WorkflowGraph } from '@pawl/contracts';
import { type Draft, errorAt, siteOf, warningAt } from './layer';
import { withoutTilde } from './stages';

const OUTSIDE = /^~((pr|pr-closed|commit|release|tag)($|:)|sd@|subscribe$)/;

/** Events and other pipelines' jobs keep their tilde in the graph. */
const nodeOf = (requirement: string): string => (OUTSIDE.test(requirement) ? requirement : withoutTilde(requirement));

export function graphOf(jobs: ReadonlyMap<string, Draft>, stageOf?: ReadonlyMap<string, string>): WorkflowGraph {
  const names = new Set(['~pr', '~commit']);
  const edges: WorkflowGraph['edges'] = [];
  for (const [dest, { config }] of jobs) {
    names.add(dest);
    const joins: WorkflowGraph['edges'] = [];
    for (const requirement of new Set(listOfOneOrMany(config.requires))) {
      const src = requirement === 'subscribe' && !jobs.has(requirement) ? '~subscribe' : nodeOf(requirement);
      names.add(src);
      if (requirement.startsWith('~')) edges.push({ src, dest });
      else joins.push({ src, dest, join: true });
    }
    for (const join of joins) edges.push(join);
  }
  const nodes = [...names].map((name) => {
    const annotations = jobs.get(name)?.config.annotations;
    const displayName = annotations?.['screwdriver.cd/displayName'] as string | undefined;
    const virtual = annotations?.['screwdriver.cd/virtualJob'] as boolean | undefined;
    const stageName = stageOf?.get(name);
    return {
      name,
      ...(displayName !== undefined && { displayName }),
      ...(virtual !== undefined && { virtual }),
      ...(stageName !== undefined && { stageName }),
    };
  });
  return { nodes, edges };
}

/** Checks the names in `requires` and `blockedBy`. */
export function checkReferences(
  job: Draft,
  jobs: ReadonlyMap<string, unknown>,
  stages: string[],
  report: Report,
): void {
  listOfOneOrMany(job.config.requires).forEach((requirement, index) => {
    const name = withoutTilde(requirement);
    if (jobs.has(name) || OUTSIDE.test(requirement) || name.startsWith('sd@') || name === 'subscribe') return;
    const site = siteOf(job, 'requires', index);
    const [, stage] = /^stage@([\w-]+)/.exec(name) ?? [];
    if (stage !== undefined && !stages.includes(stage)) {
      if (report.isUnreadable(['stages'])) return;
      errorAt(report, 'unknown-stage', site, `there is no stage ${quote(stage)}`, {
        help: () => didYouMean(stage, stages),
      });
      return;
    }
    const help = (): string | undefined => {
      if (OUTSIDE.test(`~${name}`)) return `did you mean ${quote(`~${name}`)}?`;
      if (stage !== undefined) return `write "stage@${stage}" for the whole stage, or a job's plain name`;
      const event = closest(name, EVENT_TRIGGERS);
      return didYouMean(name, jobs.keys()) ?? (event && `did you mean "~${event}"?`);
    };
    warningAt(report, 'unknown-job', site, `there is no job ${quote(name)}, so this requirement is never met`, {
      help,
    });
  });
  listOfOneOrMany(job.config.blockedBy).forEach((blocker, index) => {
    const name = withoutTilde(blocker);
    if (jobs.has(name) || name.startsWith('sd@')) return;
    warningAt(
      report,
      'unknown-job',
      siteOf(job, 'blockedBy', index),
      `there is no job ${quote(name)} to be blocked by`,
      {
        help: () => didYouMean(name, jobs.keys()),
      },
    );
  });
}

/** One cycle for each knot in the graph, as jobs that each require the next. It does not recurse: chains are long. */
export function cyclesOf(jobs: ReadonlyMap<string, Draft>): string[][] {
  const cycles: string[][] = [];
  const done = new Set<string>();
  const requirementsOf = (name: string): string[] =>
    listOfOneOrMany(jobs.get(name)?.config.requires).map(nodeOf).reverse();
  for (const start of jobs.keys()) {
    if (done.has(start)) continue;
    const trail = [{ name: start, pending: requirementsOf(start) }];
    const depthOf = new Map([[start, 0]]);
    let reportedUpTo = -1;
    for (let top = trail.at(-1); top; top = trail.at(-1)) {
      const next = top.pending.pop();
      if (next === undefined) {
        done.add(top.name);
        trail.pop();
        reportedUpTo = Math.min(reportedUpTo, trail.length - 1);
      } else if (!done.has(next)) {
        const depth = depthOf.get(next);
        if (depth === undefined) depthOf.set(next, trail.push({ name: next, pending: requirementsOf(next) }) - 1);
        else if (depth > reportedUpTo) {
          cycles.push(trail.slice(depth).map(({ name }) => name));
          reportedUpTo = trail.length - 1;
        }
      }
    }
  }
  return cycles;
}

export function reportCycles(jobs: ReadonlyMap<string, Draft>, severity: 'error' | 'warning', report: Report): void {
  for (const cycle of cyclesOf(jobs)) {
    const [first = '', second = first] = cycle;
    const job = jobs.get(first) as Draft;
    const index = listOfOneOrMany(job.config.requires).map(nodeOf).indexOf(second);
    const shown = cycle.length > 20 ? [...cycle.slice(0, 10), '…', ...cycle.slice(-9)] : cycle;
    const message =
      cycle.length === 1
        ? `job ${quote(first)} requires itself`
        : `these jobs require each other in a circle: ${[...shown, first].join(' → ')}`;
    (severity === 'error' ? errorAt : warningAt)(report, 'cycle', siteOf(job, 'requires', index), message, {
      help: 'remove one of these requirements',
    });
  }
}
