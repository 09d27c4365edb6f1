import { fieldOf, isObject, type Values } from './tracked-meta';

/** The key `parameters` as one job sees it: the pipeline's, overlaid by its own. */
export function parametersOfJob(parameters: unknown, jobName: string): Values {
  const entriesOf = (scope: unknown): [string, unknown][] =>
    Object.entries(isObject(scope) ? scope : {}).filter(([, entry]) => typeof fieldOf(entry, 'value') === 'string');
  const own = fieldOf(parameters, jobName.replace(/^PR-\d+:/, ''));
  return Object.fromEntries([...entriesOf(parameters), ...entriesOf(own)]);
}
