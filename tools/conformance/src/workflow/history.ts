import { compilePipeline } from '@pawl/config-compiler';
import type { Plan } from '@pawl/contracts';
import { pipelineOfLabel, type Scenario, type Step } from './scenario';

/** A job of a scenario's files. */
export interface Job {
  pipeline: number;
  name: string;
  virtual: boolean;
  stage?: string;
  anyOf: Job[];
  allOf: Job[];
}

export interface Run {
  label: string;
  pipeline: number;
  /** The label of the run that opened its group. */
  group: string;
  /** The run of the same pipeline that it was started from. */
  parent?: Run;
}

/** A step, with what its state leaves unsaid. */
export interface Moment {
  step: Step;
  /** Those that have begun, oldest first. */
  runs: Run[];
  started: { run: Run; job: Job }[];
}

export interface History {
  jobs: Job[];
  moments: Moment[];
}

export async function historyOf({ pipelines, steps }: Scenario): Promise<History> {
  const jobs = await jobsOf(pipelines);
  const runs = new Map<string, Run>();
  const moments = steps.map((step, index): Moment => {
    const cause = 'event' in step.action ? runs.get(step.action.event) : undefined;
    const labels = Object.keys(step.state).filter((label) => !runs.has(label));
    for (const label of labels.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))) {
      const pipeline = pipelineOfLabel(label);
      const parent = cause?.pipeline === pipeline ? cause : undefined;
      runs.set(label, { label, pipeline, group: cause?.group ?? (labels[0] as string), parent });
    }
    const isNew = (run: Run, { pipeline, name }: Job): boolean =>
      pipeline === run.pipeline && !!step.state[run.label]?.[name] && !steps[index - 1]?.state[run.label]?.[name];
    const started = [...runs.values()].flatMap((run) => jobs.flatMap((job) => (isNew(run, job) ? { run, job } : [])));
    return { step, runs: [...runs.values()], started };
  });
  return { jobs, moments };
}

/** The graphs come from the compiler, which the `config` set checks. */
async function jobsOf(pipelines: Scenario['pipelines']): Promise<Job[]> {
  const jobs = new Map<string, Job>();
  const plans = new Map<number, Plan>();
  for (const { id, yaml } of pipelines) {
    const file = { name: 'screwdriver.yaml', content: Buffer.from(yaml) };
    const { plan } = await compilePipeline(file, { resolve: () => Promise.resolve(undefined) });
    if (!plan) continue;
    plans.set(id, plan);
    for (const { name } of plan.jobs) {
      const { virtual = false, stageName: stage } = plan.graph.nodes.find((node) => node.name === name) ?? {};
      jobs.set(`sd@${id}:${name}`, { pipeline: id, name, virtual, stage, anyOf: [], allOf: [] });
    }
  }
  for (const [id, { graph }] of plans) {
    for (const { src, dest, join } of graph.edges) {
      const parent = jobs.get(/^~?sd@/.test(src) ? src.replace(/^~/, '') : `sd@${id}:${src}`);
      if (parent) jobs.get(`sd@${id}:${dest}`)?.[join ? 'allOf' : 'anyOf'].push(parent);
    }
  }
  return [...jobs.values()];
}
