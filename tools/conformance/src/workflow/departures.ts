import { parse } from 'yaml';
import { valueAt, withValue } from './dotted';
import { pipelineOfLabel, type Scenario, type Step } from './scenario';

interface RecordedStage {
  jobs: string[];
  teardown?: unknown;
}

/**
 * What Pawl must show at each step: the recording, but for the departures of docs/compatibility.md. They are worked
 * out from the scenario alone, so they hold for new recordings too, and owe nothing to Pawl's answers.
 */
export function expectedSteps(scenario: Scenario): { steps: Step[]; departures: string[] } {
  const steps = structuredClone(scenario.steps);
  const departures = [...(scenario.quirk ? runTeardowns(scenario, steps) : []), ...keepNewerWrites(steps)];
  return { steps, departures: [...new Set(departures)] };
}

/** A stage's teardown runs as soon as nothing in the stage runs or can still start. */
function* runTeardowns({ pipelines }: Scenario, steps: Step[]): Generator<string> {
  const stagesOf = new Map(
    pipelines.map(({ id, yaml }) => [id, (parse(yaml) as { stages?: Record<string, RecordedStage> }).stages ?? {}]),
  );
  const stopped = new Set<string>();
  const disabled = new Set<string>();
  const started = new Map<string, string>();
  for (const { action, state } of steps) {
    if (action.do === 'stop') stopped.add(action.event);
    if (action.do === 'disable') disabled.add(`${action.pipeline}/${action.job}`);
    if (action.do === 'enable') disabled.delete(`${action.pipeline}/${action.job}`);
    for (const [label, jobs] of Object.entries(state)) {
      const pipeline = pipelineOfLabel(label);
      for (const [name, stage] of Object.entries(stagesOf.get(pipeline) ?? {})) {
        const [setup, teardown] = [`stage@${name}:setup`, `stage@${name}:teardown`];
        const key = `${label}/${teardown}`;
        if (jobs[teardown] || !jobs[setup]) continue;
        const isOver = [setup, ...stage.jobs].every((job) => jobs[job] !== 'RUNNING');
        if (isOver && !stopped.has(label) && !disabled.has(`${pipeline}/${teardown}`) && !started.has(key))
          started.set(key, stage.teardown ? 'RUNNING' : 'SUCCESS');
        const status = started.get(key);
        if (!status) continue;
        jobs[teardown] = status === 'RUNNING' && stopped.has(label) ? 'ABORTED' : status;
        yield `${teardown} runs in ${label}, though a join of its stage can no longer be met`;
      }
    }
  }
}

/** A value that a parent merely inherited never undoes a newer write in the same run. */
function* keepNewerWrites(steps: Step[]): Generator<string> {
  const writes = new Map<string, Map<string, unknown>>();
  for (const { action, meta = {} } of steps) {
    if (action.do === 'finish')
      writes.set(action.event, new Map([...(writes.get(action.event) ?? []), ...Object.entries(action.set ?? {})]));
    for (const [label, jobs] of Object.entries(meta)) {
      for (const job of Object.keys(jobs)) {
        for (const [key, newest] of writes.get(label) ?? []) {
          const recorded = valueAt(jobs[job] ?? {}, key);
          if (recorded === undefined || recorded === newest || [recorded, newest].some(isStructure)) continue;
          jobs[job] = withValue(jobs[job] ?? {}, key, newest);
          yield `${job} of ${label} gets the newer value of ${key}`;
        }
      }
    }
  }
}

const isStructure = (value: unknown): boolean => typeof value === 'object' && value !== null;
