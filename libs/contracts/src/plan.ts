import type { CnbPipeline } from './cnb-plan';

/** What both dialects compile to, and all that the engine and the runner know. It holds names of secrets, never values. */
export interface Plan {
  dialect: 'screwdriver' | 'cnb';
  /** In the order of the file. */
  jobs: PlannedJob[];
  graph: WorkflowGraph;
  annotations: Record<string, unknown>;
  parameters: Record<string, Parameter>;
  /** Their setup and teardown are among `jobs`, as `stage@NAME:setup` and `stage@NAME:teardown`. */
  stages?: Record<string, PlannedStage>;
  subscribe?: { scmUrls?: Record<string, string[]>[] };
  /** Checked and shown by the validator, but not acted on. */
  childPipelines?: { scmUrls?: string[]; startAll?: boolean };
  /** Every template that went into the plan. */
  templates: TemplateUse[];
}

export interface PlannedJob {
  name: string;
  /** One for each combination of the job's matrix; without a matrix, one. */
  variants: [JobVariant, ...JobVariant[]];
}

/** A job as one build runs it. The fields are those of a Screwdriver permutation. */
export interface JobVariant {
  image: string;
  commands: PlannedStep[];
  environment: Record<string, string>;
  secrets: string[];
  annotations: Record<string, unknown>;
  settings: Record<string, unknown>;
  requires?: string[];
  description?: string;
  blockedBy?: string[];
  freezeWindows?: string[];
  sourcePaths?: string[];
  parameters?: Record<string, Parameter>;
  cache?: { pipeline: string[]; event: string[]; job: string[] };
  provider?: string | Record<string, unknown>;
  /** The registry's number for the version of its job template. */
  templateId?: number;
  stage?: { name: string };
  /** A lock that the build holds from its turn to its end. */
  lock?: LockOptions;
  /** Only a runner with all of these takes the build. `screwdriver.cd/buildCluster` adds one. */
  runnerTags?: string[];
  /** For a pipeline of .cnb.yml: what the launcher runs. `commands` only names its steps. */
  cnb?: CnbPipeline;
}

/** A named lock, shared by the pipelines of one repository. */
export interface LockOptions {
  key: string;
  /** Seconds after which it is released even if its build goes on; 3600 unless given. */
  expires?: number;
  /** Seconds to wait for it; 3600 unless given. */
  timeout?: number;
  /** Whether to queue for it. Otherwise a build that finds it taken fails. */
  wait?: boolean;
  /** Abort the builds that hold it or wait for it. */
  cancelInProgress?: boolean;
  /** With `wait`: abort the builds that wait for it. */
  cancelInWait?: boolean;
}

export interface PlannedStep {
  name: string;
  command: string;
  /** By the job's template. */
  locked?: true;
}

/** A list offers choices, and its first entry is the default. */
export type Parameter = string | string[] | { value: string | string[]; description?: string };

export interface PlannedStage {
  jobs: string[];
  description?: string;
  requires?: string[];
  sourcePaths?: string[];
}

export interface WorkflowGraph {
  nodes: { name: string; id?: number; displayName?: string; virtual?: boolean; stageName?: string }[];
  edges: { src: string; dest: string; join?: boolean }[];
}

export type TemplateKind = 'job' | 'pipeline';

export interface TemplateUse {
  kind: TemplateKind;
  /** As the file wrote it, such as `node@stable`. */
  requested: string;
  /** `namespace/name`. */
  name: string;
  version: string;
  digest: string;
  /** The registry's number for the version. */
  id?: number;
  /**
   * `namespace/name@version` of the template that names this one, if the file does not. What a pipeline template names
   * is resolved with the file; what a job template names was resolved when that was published.
   */
  via?: string;
  /** The jobs that it shaped. */
  jobs: string[];
}
