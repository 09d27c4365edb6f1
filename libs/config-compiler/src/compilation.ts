import type { Diagnostic, SourceFile } from '@pawl/config-schema';
import type { JobExplanation, Plan } from '@pawl/contracts';

export interface CompileOptions {
  /** Also work out where each value came from. */
  explain?: boolean;
  /** Otherwise it follows from the file's name or, failing that, from its content. */
  dialect?: Plan['dialect'];
  /** Reads an include: a path from the pipeline's folder, or a URL. `excused` makes a failure a warning. */
  readFile?: (reference: string) => Promise<SourceFile | { unreadable: string; excused?: boolean }>;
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
