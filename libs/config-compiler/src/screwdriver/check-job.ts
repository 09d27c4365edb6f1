import { closest, LIMITS, NOTIFICATION_SETTINGS, own, quote, Reader, Report } from '@pawl/config-schema';
import { checkAnnotations } from './check-annotations';
import {
  type Draft,
  errorAt,
  isTeardown,
  lostAny,
  nameOf,
  siteOf,
  siteOfJob,
  siteOfStep,
  type Step,
  warningAt,
} from './layer';

const TEMPLATE_VARIABLE = /^SD_(PIPELINE_)?TEMPLATE_(FULLNAME|NAME|NAMESPACE|VERSION)$/;

/** A template may be published with a fault that only a job which keeps the faulty part will fail on. */
type Complain = typeof errorAt;

export function checkTeardownComesLast({ steps = [] }: Draft, report: Report, complain: Complain = errorAt): void {
  const first = steps.findIndex(isTeardown);
  const late = first < 0 ? undefined : steps.slice(first).find((step) => !isTeardown(step));
  if (!late) return;
  const message = `${quote(nameOf(late, late.index))} comes after the teardown step ${quote(steps[first]?.name ?? '')}`;
  complain(report, 'teardown-order', siteOfStep(late), message, { onKey: true, help: 'put the teardown steps last' });
}

export function checkStepNames({ steps = [] }: Draft, report: Report, complain: Complain = errorAt): void {
  const seen = new Map<string, Step>();
  steps.forEach((step, position) => {
    const name = nameOf(step, position);
    const first = seen.get(name);
    if (/^sd-/i.test(name)) {
      const message = `step ${quote(name)} starts with "sd-", which is kept for built-in steps`;
      complain(report, 'reserved-name', siteOfStep(step), message, { onKey: true, help: 'rename it' });
    }
    if (first) {
      const [mine, other] = step.layer.source === 'file' ? [step, first] : [first, step];
      complain(report, 'duplicate-step', siteOfStep(mine), `there are two steps named ${quote(name)}`, {
        onKey: true,
        note: siteOfStep(other).note?.replace(/^it/, 'the other'),
        help:
          mine.layer === other.layer && mine.index === other.index ? 'list it once in "order"' : 'rename one of them',
      });
    }
    seen.set(name, step);
  });
}

export function checkSettings(job: Draft, report: Report, complain: Complain = errorAt): void {
  for (const [name, value] of Object.entries(job.config.settings ?? {})) {
    const shape = own<(typeof NOTIFICATION_SETTINGS)['email' | 'slack']>(NOTIFICATION_SETTINGS, name);
    const site = siteOf(job, 'settings', name);
    if (!shape) {
      const guess = closest(name, Object.keys(NOTIFICATION_SETTINGS));
      const advice = { onKey: true, help: `did you mean "${guess}"?` };
      if (guess) warningAt(report, 'unknown-key', site, `nothing reads the setting ${quote(name)}`, advice);
    } else if (site.note === undefined && complain === errorAt) {
      new Reader(report, site.path).read<unknown>(shape, value);
    } else {
      const found = new Report({ locate: () => ({ file: '' }), textAt: () => undefined });
      new Reader(found, ['settings', name]).read<unknown>(shape, value);
      for (const { code, message, help } of found.diagnostics) complain(report, code, site, message, { help });
    }
  }
}

export function checkJobAnnotations(job: Draft, report: Report, complain: Complain = errorAt): void {
  checkAnnotations('job', job.config.annotations, (name) => siteOf(job, 'annotations', name), report, complain);
}

/** The rules for a job that has all its layers. */
export function checkJob(name: string, job: Draft, report: Report): void {
  const { image, environment = {}, matrix = {}, provider } = job.config;
  const subject = `job ${quote(name)}`;
  if (/^pr-/i.test(name)) {
    const message = `${subject} starts with "pr-", which is kept for the jobs of pull requests`;
    errorAt(report, 'reserved-name', siteOfJob(job), message, { help: 'rename it' });
  }
  if (image === undefined && !lostAny(report, job, 'image', 'template'))
    errorAt(report, 'missing-image', siteOfJob(job), `${subject} has no image`, {
      help: 'add "image" here or to "shared"',
    });
  if (!job.steps?.length && !lostAny(report, job, 'steps', 'template'))
    errorAt(report, 'missing-steps', siteOfJob(job), `${subject} has no steps`, {
      help: 'add "steps" or a "template"',
    });
  const variables =
    Object.keys(environment).filter((each) => !TEMPLATE_VARIABLE.test(each)).length + Object.keys(matrix).length;
  if (variables > LIMITS.variables) {
    const message = `${subject} has ${variables} variables, but at most ${LIMITS.variables} are allowed`;
    errorAt(report, 'limit-exceeded', siteOfJob(job), message);
  }
  if (provider !== undefined) {
    const message = '"provider" has no effect: Pawl runs every build on its own runners';
    warningAt(report, 'unsupported', siteOf(job, 'provider'), message, { onKey: true });
  }
  checkStepNames(job, report);
  checkSettings(job, report);
  checkJobAnnotations(job, report);
}
