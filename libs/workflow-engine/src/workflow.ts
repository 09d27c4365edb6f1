import type { JobVariant, Plan, PlannedJob } from '@pawl/contracts';
import { jobKey, parseRemote, setupOf, teardownOf } from './names';

export interface WorkflowJob extends PlannedJob {
  readonly virtual: boolean;
  readonly stage?: string;
  /** Any one of these starts it: triggers, jobs, and remote jobs as `sd@ID:job`. */
  readonly anyOf: Set<string>;
  /** Or else all of these do. */
  readonly allOf: Set<string>;
}

export interface Stage {
  readonly name: string;
  readonly setup: string;
  readonly teardown: string;
  /** The setup and the jobs, but not the teardown. */
  readonly members: string[];
}

/** A plan, indexed for the rules. */
export interface Workflow {
  readonly jobs: ReadonlyMap<string, WorkflowJob>;
  /** The jobs that require a trigger, a job or a remote job. */
  readonly children: ReadonlyMap<string, ReadonlySet<WorkflowJob>>;
  /** The remote jobs among the keys of `children`. */
  readonly remotes: readonly string[];
  readonly stages: ReadonlyMap<string, Stage>;
  readonly annotations: Plan['annotations'];
}

const workflows = new WeakMap<Plan, Workflow>();

export function workflowOf(plan: Plan): Workflow {
  if (!workflows.has(plan)) workflows.set(plan, index(plan));
  return workflows.get(plan) as Workflow;
}

function index(plan: Plan): Workflow {
  const nodes = new Map(plan.graph.nodes.map((node) => [node.name, node]));
  const jobs = new Map<string, WorkflowJob>();
  const stages = new Map<string, Stage>();
  for (const job of plan.jobs) {
    const [variant] = job.variants;
    const node = nodes.get(job.name);
    const stage = node?.stageName ?? variant.stage?.name;
    const virtual = node?.virtual === true || flagOf(variant, 'virtualJob') === true;
    jobs.set(job.name, { ...job, virtual, stage, anyOf: new Set(), allOf: new Set() });
    if (stage === undefined) continue;
    if (!stages.has(stage))
      stages.set(stage, { name: stage, setup: setupOf(stage), teardown: teardownOf(stage), members: [] });
    if (job.name !== teardownOf(stage)) stages.get(stage)?.members.push(job.name);
  }

  const children = new Map<string, Set<WorkflowJob>>();
  for (const { src, dest, join } of plan.graph.edges) {
    const child = jobs.get(dest);
    if (!child) continue;
    const remote = parseRemote(src);
    const source = remote ? jobKey(remote) : src;
    (join ? child.allOf : child.anyOf).add(source);
    children.set(source, (children.get(source) ?? new Set()).add(child));
  }
  const remotes = [...children.keys()].filter((source) => parseRemote(source));
  return { jobs, children, remotes, stages, annotations: plan.annotations };
}

/** Reads the annotation `screwdriver.cd/NAME`, which YAML may have given as a word in quotes. */
export function flagOf({ annotations }: Pick<JobVariant, 'annotations'>, name: string): boolean | undefined {
  const value = annotations[`screwdriver.cd/${name}`];
  if (value === true || value === 'true') return true;
  return value === false || value === 'false' ? false : undefined;
}

export function stageOf(workflow: Workflow, job: string): Stage | undefined {
  const name = workflow.jobs.get(job)?.stage;
  return name === undefined ? undefined : workflow.stages.get(name);
}
