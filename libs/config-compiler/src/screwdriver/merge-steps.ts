import { closest, didYouMean, enumerate, quote, type Report } from '@pawl/config-schema';
import {
  commandOf,
  type Draft,
  errorAt,
  isLocked,
  isTeardown,
  labelOf,
  lostAny,
  type ResolvedTemplate,
  siteOf,
  siteOfStep,
  type Step,
  warningAt,
} from './layer';

export interface StepMerge {
  /** Who builds on the template, such as `job "main"`. */
  subject: string;
  job: Draft;
  template: ResolvedTemplate;
  inherited: Step[];
  report: Report;
}

export const MERGE_SHARED_STEPS = 'screwdriver.cd/mergeSharedSteps';

/** Adds the shared steps that the job has none of the same name for, if its annotation asks for that. */
export function withSharedSteps(job: Draft, shared: Draft): Draft {
  const { steps } = job;
  if (!steps || !shared.steps || steps === shared.steps || !job.config.annotations?.[MERGE_SHARED_STEPS]) return job;
  const own = byName(steps);
  return { ...job, steps: [...steps, ...shared.steps.filter(({ name }) => name === undefined || !own.has(name))] };
}

/** The steps of a job that builds on a template. */
export function mergeSteps(merge: StepMerge): Step[] {
  const { job, inherited } = merge;
  const { order } = job.config;
  if (!order && !job.steps) return inherited;
  const own = byName(job.steps ?? []);
  const steps = order ? inOrder(order, own, merge) : wrapped(own, merge);
  if (!lostAny(merge.report, job, 'order')) warnOfUnused(steps, own, merge);
  return steps;
}

function byName(steps: Step[]): Map<string, Step> {
  const named = new Map<string, Step>();
  for (const step of steps) if (step.name !== undefined) named.set(step.name, step);
  return named;
}

/** `{command: x}` says no more than `x`. */
const compact = (step: Step): Step =>
  typeof step.body === 'string' || step.body.locked !== undefined ? step : { ...step, body: commandOf(step) };

function wrapped(own: Map<string, Step>, { job, inherited }: StepMerge): Step[] {
  const steps: Step[] = [];
  const add = (step?: Step, replaced?: Step): unknown =>
    step && steps.push(Object.assign({}, compact(step), { replaced }));
  for (const step of inherited) {
    if (step.name === undefined) {
      steps.push(step);
      continue;
    }
    const replacement = isLocked(step) ? undefined : own.get(step.name);
    add(own.get(`pre${step.name}`));
    if (!replacement) steps.push(step);
    else if (!isTeardown(step)) add(replacement, step);
    add(own.get(`post${step.name}`));
  }
  const named = byName(inherited);
  for (const step of job.steps?.filter(isTeardown) ?? []) {
    const replaced = named.get(step.name ?? '');
    if (!replaced || !isLocked(replaced)) add(step, replaced);
  }
  return steps;
}

function inOrder(order: string[], own: Map<string, Step>, merge: StepMerge): Step[] {
  const { subject, job, template, inherited, report } = merge;
  const named = byName(inherited);
  const listed = new Set(order);
  for (const step of inherited.filter(isLocked)) {
    const name = step.name ?? '';
    // Of two steps with one name, the locked one must not be lost.
    named.set(name, step);
    if (listed.has(name)) continue;
    errorAt(
      report,
      'locked-step',
      siteOf(job, 'order'),
      `the order of ${subject} leaves out locked step ${quote(name)}`,
      {
        note: lockNote(template),
        help: `add ${quote(name)} to "order"`,
      },
    );
  }
  const steps = order.flatMap((name, index): Step[] => {
    const [mine, theirs] = [own.get(name), named.get(name)];
    if (theirs && (!mine || isLocked(theirs))) return [compact(theirs)];
    if (mine) return [{ ...compact(mine), replaced: theirs }];
    if (lostAny(report, job, 'steps')) return [];
    const message = `neither ${subject} nor its template has a step ${quote(name)}, so it is skipped`;
    warningAt(report, 'unknown-step', siteOf(job, 'order', index), message, {
      help: () => didYouMean(name, [...own.keys(), ...named.keys()]),
    });
    return [];
  });
  return [...steps.filter((step) => !isTeardown(step)), ...steps.filter(isTeardown)];
}

const lockNote = (template: ResolvedTemplate): string =>
  `locked by ${labelOf(template)}, resolved from ${quote(template.requested)}`;

function warnOfUnused(steps: Step[], own: Map<string, Step>, merge: StepMerge): void {
  const { subject, job, template, inherited, report } = merge;
  const used = byName(steps);
  const locked = byName(inherited.filter(isLocked));
  for (const step of job.steps ?? []) {
    const { name } = step;
    const kept = name === undefined ? undefined : used.get(name);
    if (kept?.layer === step.layer && kept.index === step.index) continue;
    if (name !== undefined && locked.has(name)) {
      const message = `${subject} cannot replace locked step ${quote(name)}; the template's step will run`;
      const help = `remove this step, or rename it "post${name}" to run after the locked one`;
      warningAt(report, 'locked-step', siteOfStep(step), message, { onKey: true, note: lockNote(template), help });
      continue;
    }
    const names = (): string[] => [...byName(inherited).keys()];
    const help = (): string => {
      if (name === undefined) return 'give the step a name: with a template, steps are matched by name';
      if (own.get(name) !== step) return 'a later step has the same name; rename one of them';
      if (job.config.order) return `add ${quote(name)} to "order"`;
      const guess = closest(
        name,
        names().flatMap((each) => [each, `pre${each}`, `post${each}`]),
      );
      if (guess) return `did you mean ${quote(guess)}?`;
      return `name it after one of the template's steps (${enumerate(names(), 'or')}), with "pre" or "post" to wrap that, or list all steps in "order"`;
    };
    const message = `${name === undefined ? 'this step' : `step ${quote(name)}`} will never run in ${subject}, which uses ${labelOf(template)}`;
    warningAt(report, 'unused-step', siteOfStep(step), message, { onKey: true, help });
  }
}
