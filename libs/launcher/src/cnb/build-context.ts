import type { BuildSpec, CnbBuildFacts, CnbPipeline } from '@pawl/contracts';
import type { CnbHost } from './host';
import type { Imports } from './imports';
import type { Steps } from './steps';
import type { Workspace } from './workspace';

/** What all jobs of one build share. */
export interface BuildContext {
  spec: BuildSpec;
  pipeline: CnbPipeline;
  facts: CnbBuildFacts;
  host: CnbHost;
  workspace: Workspace;
  imports: Imports;
  steps: Steps;
  /** The build is aborted or out of time. */
  interrupted: AbortSignal;
  /** The jobs that are running, each with the key that it awaits, if it does. */
  active: Map<string, string | undefined>;
  /** The lines that a pull request adds, by file. */
  changedLines?: ReadonlyMap<string, number[]>;
  /** What the job that ended last has exported. */
  lastExports: Record<string, string>;
}

/** How a job, a stage or a list of stages ended. Only after `passed` does the pipeline go on. */
export type Outcome =
  | { kind: 'passed' }
  /** A job ended with code 78. */
  | { kind: 'stopped'; message: string }
  /** The branch has moved on, and `breakIfModify` cares. */
  | { kind: 'outdated'; message: string }
  | { kind: 'failed'; message: string; stage?: string };

export const PASSED: Outcome = { kind: 'passed' };
