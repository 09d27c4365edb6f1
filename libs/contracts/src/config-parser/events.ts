import type { TemplateUse } from '../plan';
import type { Commit } from '../repository';

interface OfRun {
  runId: number;
  groupId: number;
  pipelineId: number;
}

/** `source`, `plan` and `diagnostics` are digests of documents of the config-parser service. */
export interface Compiled {
  commit: Commit;
  source: string;
  plan: string;
  diagnostics: string;
  templates: TemplateUse[];
  /** The branch whose newest commit this was. Absent for an older commit, a tag or a pull request. */
  headOf?: string;
  /** The digest of the list of paths that a push or a pull request changes. Absent if there is none, or it is unknown. */
  changedFiles?: string;
}

export interface Rejected {
  /** Absent if the repository could not be read. */
  commit?: Commit;
  source?: string;
  diagnostics: string;
  /** The first error, in one line. */
  reason: string;
}

export interface PlanCompiled extends OfRun, Compiled {
  type: 'PlanCompiled';
}

export interface PlanRejected extends OfRun, Rejected {
  type: 'PlanRejected';
}

export type ConfigParserEvent = PlanCompiled | PlanRejected;
