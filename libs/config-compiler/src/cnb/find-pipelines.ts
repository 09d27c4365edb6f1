import { cronOf, globFault, isLiteral } from '@pawl/cnb-rules';
import {
  CNB_EVENTS,
  CNB_FRAGMENT,
  cnbEventKind,
  cnbPipelines,
  cronFault,
  didYouMean,
  enumerate,
  isMap,
  quote,
  Reader,
  type Report,
} from '@pawl/config-schema';
import type { PipelineSlot } from './plan-pipeline';

/** Walks from branches through events to pipelines. `incomplete` says that an include is missing. */
export function findPipelines(file: Record<string, unknown>, incomplete: boolean, report: Report): PipelineSlot[] {
  const branches = Object.entries(file).filter(([key]) => !CNB_FRAGMENT.test(key) || hasEvents(key, file[key]));
  const [first] = branches;
  if (first && !incomplete && !branches.some(([key, events]) => hasEvents(key, events))) {
    const help = 'write a branch such as "main", under it an event such as "push", and under that a list of pipelines';
    report.error('no-pipelines', [first[0]], 'no branch of this file has an event, so nothing would ever run', {
      onKey: true,
      help,
    });
  }
  return branches.flatMap(([branch, events]) => {
    if (events === null) return [];
    if (!isMap(events)) {
      const help = cnbEventKind(branch)
        ? 'put this event under a branch, or under "$"'
        : 'start the key of a fragment with a dot';
      report.warning('unknown-key', [branch], `${quote(branch)} is not a map of events, so it is ignored`, {
        onKey: true,
        help,
      });
      return [];
    }
    const fault = globFault(branch);
    if (fault)
      report.warning('invalid-name', [branch], `${quote(branch)} matches only a branch of just that name: ${fault}`, {
        onKey: true,
      });
    return Object.entries(events).flatMap(([event, pipelines]) =>
      checkEvent(branch, event, report) && pipelines !== null ? slotsOf(branch, event, pipelines, report) : [],
    );
  });
}

const hasEvents = (key: string, value: unknown): boolean =>
  !key.startsWith('.') && isMap(value) && Object.keys(value).some((event) => cnbEventKind(event));

function checkEvent(branch: string, event: string, report: Report): boolean {
  const path = [branch, event];
  const kind = cnbEventKind(event);
  if (!kind) {
    const help = (): string =>
      didYouMean(event, CNB_EVENTS) ?? `the events are ${enumerate([...CNB_EVENTS, '"crontab: ..."'])}`;
    report.warning('unknown-event', path, `there is no event ${quote(event)}, so its pipelines never run`, {
      onKey: true,
      help,
    });
    return false;
  }
  if (kind === 'hosted')
    report.warning(
      'unsupported',
      path,
      `only CNB's hosted service fires ${event}, so here its pipelines run only when started by hand`,
      { onKey: true },
    );
  const cron = cronOf(event);
  if (cron === undefined) return true;
  const fault = cronFault(cron);
  if (fault) report.error('bad-schedule', path, `${quote(cron)} is not a schedule: ${fault}`, { onKey: true });
  else if (/^(\*|\d+-\d+)(\/[1-4])? /.test(cron))
    report.warning('bad-schedule', path, 'CNB itself wants at least five minutes between two runs', { onKey: true });
  if (!isLiteral(branch))
    report.error('bad-schedule', path, `a schedule needs the name of one branch, but is under ${quote(branch)}`, {
      onKey: true,
    });
  return true;
}

function slotsOf(branch: string, event: string, value: unknown, report: Report): PipelineSlot[] {
  const read = new Reader(report, [branch, event]).read(cnbPipelines, value) ?? [];
  const entries = Array.isArray(read) ? read.map((written) => [undefined, written] as const) : Object.entries(read);
  return entries.map(([key, written], index) => {
    const given = written.name || key;
    const name = given ?? (index === 0 ? 'pipeline' : `pipeline-${index}`);
    return { branch, event, key: key ?? `pipeline-${index}`, name, named: given !== undefined, written };
  });
}
