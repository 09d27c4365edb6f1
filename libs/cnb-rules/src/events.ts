import type { CnbConditions, CnbPipeline, RunRequested } from '@pawl/contracts';
import { matchesGlob, matchesGlobs } from './glob';

/** How many runs may start each other by `cnb:apply` or `cnb:trigger`, one after another. */
export const DEEPEST_CHAIN = 10;

/** These three have the same name in both dialects, since a push may change which file a repository has. */
const SHARED_TRIGGERS = new Map([
  ['push', '~commit'],
  ['pull_request', '~pr'],
  ['tag_push', '~tag'],
]);

/** An event as a node of the graph, and as `startFrom`. */
export const triggerOf = (event: string): string => SHARED_TRIGGERS.get(event) ?? `~${event}`;

/** The event that `startFrom` names, with or without its tilde. */
export function eventOf(startFrom: string): string {
  const name = startFrom.replace(/^~/, '');
  const [kind = ''] = cronOf(name) === undefined ? name.split(':') : [name];
  return [...SHARED_TRIGGERS].find(([, trigger]) => trigger === `~${kind}`)?.[0] ?? kind;
}

/** The branch or tag in a `startFrom` such as `~tag_push:v1`. */
export const nameIn = (startFrom: string): string | undefined => /^(?!~?crontab:)[^:]*:(.+)$/s.exec(startFrom)?.[1];

export const cronOf = (event: string): string | undefined => /^crontab:\s*(.*)$/s.exec(event)?.[1]?.trim();

export const eventsOf = ({ cnb, startFrom }: Pick<RunRequested, 'cnb' | 'startFrom'>): string[] =>
  cnb?.events ?? [eventOf(startFrom)];

/** Every key that matches the branch or tag contributes its pipelines for an event; `$` does if none has any. */
export function pipelinesFor<T>(
  candidates: readonly T[],
  pipelineOf: (candidate: T) => Pick<CnbPipeline, 'branch' | 'event'> | undefined,
  event: string,
  name: string,
): T[] {
  const verdicts = new Map<string, boolean>();
  const matches = (branch = '$'): boolean => {
    if (!verdicts.has(branch)) verdicts.set(branch, branch === name || (branch !== '$' && matchesGlob(branch, name)));
    return verdicts.get(branch) as boolean;
  };
  const ofEvent = candidates.filter((each) => pipelineOf(each)?.event === event);
  const matching = ofEvent.filter((each) => matches(pipelineOf(each)?.branch));
  return matching.length > 0 ? matching : ofEvent.filter((each) => pipelineOf(each)?.branch === '$');
}

/**
 * The names of `ifNewBranch` and `ifModify`, as far as they are given, or undefined if one of them holds. Where the
 * changes are not known, `ifModify` holds.
 */
export function unmetConditions(
  { ifNewBranch, ifModify }: CnbConditions,
  facts: { isNewBranch: boolean; changedFiles?: readonly string[]; substitute: (text: string) => string },
): string[] | undefined {
  const { isNewBranch, changedFiles, substitute } = facts;
  if (ifNewBranch && isNewBranch) return undefined;
  if (ifModify && (!changedFiles || matchesGlobs(ifModify.map(substitute), changedFiles))) return undefined;
  return [...(ifNewBranch ? ['ifNewBranch'] : []), ...(ifModify ? ['ifModify'] : [])];
}
