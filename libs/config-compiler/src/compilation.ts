import type { Diagnostic, SourceFile } from '@pawl/config-schema';
import type { JobExplanation, Plan } from '@pawl/contracts';

export interface CompileOptions {
  /** Also work out where each value came from. */
  explain?: boolean;
  /** Reads another file of the repository, by its path from the root. */
  readFile?: (path: string) => Promise<SourceFile | undefined>;
}

export interface Compilation {
  /** Absent if there are errors. */
  plan?: Plan;
  diagnostics: Diagnostic[];
  explanation?: JobExplanation[];
  /** Where a plan has a list, Screwdriver's validator repeats a lone string. These are those, by job and by stage. */
  loneStrings?: Record<'jobs' | 'stages', Map<string, Record<string, string>>>;
}

export interface TemplateCompilation<Template> {
  /** What is published. Absent if there are errors. */
  template?: Template;
  diagnostics: Diagnostic[];
  /** What a validator shows: the template with all that it builds on, or as much of a broken one as was parsed. */
  shown?: unknown;
}
