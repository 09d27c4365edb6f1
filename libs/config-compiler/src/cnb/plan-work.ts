import {
  CNB_JOB_KEYS,
  CNB_TASKS,
  type CnbTaskType,
  didYouMean,
  HOSTED_TASKS,
  own,
  quote,
  Reader,
  Report,
  type WrittenCnbJob,
} from '@pawl/config-schema';
import type { CnbImage, CnbWork } from '@pawl/contracts';

const KEYS_OF_KIND = {
  script: ['script', 'commands', 'image'],
  plugin: ['image', 'settings', 'settingsFrom', 'args'],
  task: ['type', 'options', 'optionsFrom'],
};

/** What a job does: its task, else its script, else its image as a plugin. */
export function planWork(job: WrittenCnbJob, stageImage: CnbImage | undefined, report: Report): CnbWork {
  const { type, image, path } = job;
  const commands = job.commands ?? job.script;
  const kind = type !== undefined ? 'task' : commands ? 'script' : image ? 'plugin' : undefined;
  const lost = ['script', 'commands', 'type', 'image'].some((key) => report.isUnreadable([...path, key]));
  if (kind && !lost) {
    for (const key of new Set(Object.values(KEYS_OF_KIND).flat())) {
      const beaten = key === 'script' && job.commands;
      if (own<unknown>(job, key) !== undefined && (beaten || !KEYS_OF_KIND[kind].includes(key)))
        report.warning(
          'ignored-key',
          [...path, key],
          `"${key}" has no effect ${beaten ? 'beside "commands"' : `in a ${kind} job`}`,
          { onKey: true },
        );
    }
  }

  if (type !== undefined) return planTask(job, type, report);
  if (commands) return { kind: 'script', commands, image: image ?? stageImage };
  if (image)
    return {
      kind: 'plugin',
      image,
      settings: job.settings ?? {},
      settingsFrom: job.settingsFrom ?? [],
      args: job.args ?? [],
    };

  const unknown = job.keys.find(
    (key) => !CNB_JOB_KEYS.includes(key) || [...KEYS_OF_KIND.plugin, 'options'].includes(key),
  );
  if (unknown === undefined) return { kind: 'script', commands: [] };
  const cause = `it has ${quote(unknown)}, but no script, image or type`;
  if (!lost) report.warning('unsupported', path, `this job will fail: ${cause}`);
  return { kind: 'unsupported', cause };
}

function planTask({ path, options = {}, optionsFrom = [] }: WrittenCnbJob, type: string, report: Report): CnbWork {
  if (!Object.hasOwn(CNB_TASKS, type)) {
    const hosted = HOSTED_TASKS.includes(type);
    const cause = hosted ? `the task ${type} belongs to CNB's hosted service` : `there is no task ${quote(type)}`;
    report.warning('unsupported', [...path, 'type'], `this job will fail: ${cause}`, {
      help: hosted ? 'replace it with a script or a plugin' : () => didYouMean(type, Object.keys(CNB_TASKS)),
    });
    return { kind: 'unsupported', cause };
  }
  // What comes from a variable or a file is checked when the job runs.
  const { options: shape, required } = CNB_TASKS[type as CnbTaskType];
  const isLater = (name: string): boolean =>
    name in options ? JSON.stringify(options[name]).includes('$') : optionsFrom.length > 0;
  const found = new Report(report.locator);
  for (const name of required.filter(isLater)) found.markUnreadable([...path, 'options', name]);
  const known = Object.fromEntries(Object.entries(options).filter(([name]) => !isLater(name)));
  new Reader(found, [...path, 'options']).read<unknown>(shape, known);
  // As on CNB, bad options fail their job and no other.
  for (const { severity, code, path: at = path, message, help } of found.diagnostics)
    report.warning(code, at, severity === 'error' ? `this job will fail: ${message}` : message, {
      help,
      onKey: code === 'unknown-key',
      once: true,
    });
  return { kind: 'task', type, options, optionsFrom };
}

/** For people: what a step does. */
export function describeWork(work: CnbWork): string {
  if (work.kind === 'script') return work.commands.map((command) => command.trimEnd()).join('\n');
  if (work.kind === 'plugin') return `plugin ${work.image.name}`;
  return work.kind === 'task' ? `task ${work.type}` : `fails: ${work.cause}`;
}
