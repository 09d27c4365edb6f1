import type { LockOptions } from './plan';

// A pipeline of .cnb.yml is one job of the plan, and each of its jobs is one step of that job's build.
// Texts still hold their `$VARIABLES`.

export interface CnbImage {
  name: string;
  user?: string;
  password?: string;
}

export interface CnbImageBuild {
  dockerfile: string;
  target?: string;
  /** The only files that the Dockerfile can copy. */
  by: string[];
  /** The files whose change makes a new image. */
  versionBy: string[];
  /** Null takes the variable of that name. */
  buildArgs: Record<string, string | null>;
  ignoreBuildArgsInVersion?: boolean;
}

/** With none of these it runs; with several, any one will do. */
export interface CnbConditions {
  if?: string[];
  ifModify?: string[];
  ifNewBranch?: boolean;
}

/** What a pipeline, a stage and a job all have. */
export interface CnbLevel extends CnbConditions {
  name: string;
  env?: Record<string, string>;
  imports?: string[];
  /** Attempts after the first. */
  retry?: number;
}

export type CnbWork =
  | { kind: 'script'; commands: string[]; image?: CnbImage }
  | { kind: 'plugin'; image: CnbImage; settings: Record<string, unknown>; settingsFrom: string[]; args: string[] }
  | { kind: 'task'; type: string; options: Record<string, unknown>; optionsFrom: string[] }
  /** It fails with this cause when its turn comes. */
  | { kind: 'unsupported'; cause: string };

export interface CnbJob extends CnbLevel {
  /** Its name among the variant's `commands`. */
  step: string;
  work: CnbWork;
  lock?: LockOptions;
  timeoutMs?: number;
  /** From a path in the result to a variable. Without one, the key names a variable to remove. */
  exports?: Record<string, string | null>;
  allowFailure?: string;
  breakIfModify?: boolean;
  skipIfModify?: boolean;
}

export interface CnbStage extends CnbLevel {
  jobs: CnbJob[];
  parallel?: boolean;
  lock?: LockOptions;
}

export interface CnbPipeline extends CnbLevel {
  /** The glob for branches or tags, or `$` for those that no glob matches. */
  branch: string;
  event: string;
  /** Such as `pipeline-0`. */
  key: string;
  /** False if `name` is a default. */
  named: boolean;
  image: CnbImage;
  /** It takes the place of `image`. */
  build?: CnbImageBuild;
  volumes?: string[];
  endpoints?: number[];
  cpus?: number;
  checkOut: boolean;
  /** It asks for the `docker` service. */
  engine?: boolean;
  labels?: Record<string, string[]>;
  stages: CnbStage[];
  failStages: CnbStage[];
  endStages: CnbStage[];
  allowFailure?: string;
  breakIfModify?: boolean;
  /** Why it cannot run on Pawl. Its build fails with this cause. */
  unsupported?: string;
}

/** The step in which a pipeline's image is pulled or built, and started. */
export const IMAGE_STEP = 'sd-setup-image';

/** What a run of a .cnb.yml has beyond any other run. */
export interface CnbRunFacts {
  /** The events that it stands for, where `startFrom` says less: one push may be three. */
  events?: string[];
  /** The digest of a text that takes the file's place, a document of the workflow service. */
  config?: string;
  /** The build that started it with its own token. */
  startedBy?: number;
  /** How many uses of `cnb:apply` and `cnb:trigger` lead up to it. */
  depth?: number;
  /** The branch that the event is about, if the run builds another: one that was deleted. */
  branch?: string;
}

/** What the launcher of a .cnb.yml build is told beyond any other. */
export interface CnbBuildFacts {
  /** The `CNB_*` variables that follow from the run. */
  builtIn: Record<string, string>;
  /** The variables given at the start. */
  inputs: Record<string, string>;
  /** The names of those that hold a secret. */
  hidden: string[];
  /** Absent if they are not known. */
  changedFiles?: string[];
  /** Above zero, a build started the run, and may ask for its exports. */
  depth: number;
}
