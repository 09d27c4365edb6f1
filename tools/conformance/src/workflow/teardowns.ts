import type { History, Job, Moment, Run } from './history';

/** A stage's teardown runs as soon as nothing in the stage runs or can still start. Changes the steps to say so. */
export function* runTeardowns({ jobs, moments }: History): Generator<string> {
  const teardowns = jobs.filter(({ name, stage }) => name === `stage@${stage}:teardown`);
  const stopped = new Set<string>();
  const disabled = new Set<string>();
  /** By run and teardown: its status, or null if it was disabled when its turn came. */
  const turns = new Map<string, string | null>();
  for (const moment of moments) {
    const { action, state, meta } = moment.step;
    if (action.do === 'stop') stopped.add(action.event);
    if (action.do === 'disable') disabled.add(`${action.pipeline}/${action.job}`);
    if (action.do === 'enable') disabled.delete(`${action.pipeline}/${action.job}`);
    for (const run of moment.runs) {
      const { label } = run;
      const statuses = state[label] ?? {};
      for (const { pipeline, name, stage, virtual } of teardowns.filter((job) => job.pipeline === run.pipeline)) {
        const key = `${label}/${name}`;
        // If Screwdriver starts it after all, Pawl's has long had its metadata.
        if (turns.get(key)) delete meta?.[label]?.[name];
        if (statuses[name]) continue;
        const members = jobs.filter((job) => job.pipeline === pipeline && job.stage === stage && job.name !== name);
        if (!turns.has(key) && !stopped.has(label) && isOver(members, run, moment))
          turns.set(key, disabled.has(`${pipeline}/${name}`) ? null : virtual ? 'SUCCESS' : 'RUNNING');
        const status = turns.get(key);
        if (!status) continue;
        statuses[name] = status === 'RUNNING' && stopped.has(label) ? 'ABORTED' : status;
        yield `${name} runs in ${label}, since nothing in its stage can still start`;
      }
    }
  }
}

function isOver(members: Job[], run: Run, moment: Moment): boolean {
  const { state, waiting } = moment.step;
  const statuses = members.flatMap(({ name }) => state[run.label]?.[name] ?? []);
  if (statuses.length === 0 || statuses.includes('RUNNING')) return false;
  return !members.some((job) => waiting?.[run.label]?.includes(job.name) && mayBeMet(job, run, moment));
}

/** A join of a restart may wait for a branch that still runs in an older run of its group. */
function mayBeMet(join: Job, run: Run, { runs, step: { state } }: Moment): boolean {
  const upToIt = runs.slice(0, runs.indexOf(run) + 1).filter(({ group }) => group === run.group);
  const statusesOf = ({ pipeline, name }: Job): string[] =>
    upToIt.flatMap((each) => (each.pipeline === pipeline && state[each.label]?.[name]) || []);
  const isComing = (job: Job): boolean => {
    const lineage = new Set([job]);
    for (const { anyOf, allOf } of lineage) for (const parent of [...anyOf, ...allOf]) lineage.add(parent);
    return [...lineage].some((each) => statusesOf(each).includes('RUNNING'));
  };
  return join.allOf.some(isComing) && join.allOf.every((job) => isComing(job) || statusesOf(job).at(-1) === 'SUCCESS');
}
