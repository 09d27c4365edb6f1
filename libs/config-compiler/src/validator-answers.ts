import { type Diagnostic, summarizeDiagnostic } from '@pawl/config-schema';
import type { TemplateCompilation } from './compile-job-template';
import type { Compilation } from './compile-pipeline';

const errorsOf = (diagnostics: Diagnostic[]): Diagnostic[] =>
  diagnostics.filter(({ severity }) => severity === 'error');

/** The body of `POST /v4/validator`. */
export function pipelineValidatorAnswer({ plan, diagnostics }: Compilation): {
  errors?: string[];
  [field: string]: unknown;
} {
  if (!plan) return { errors: errorsOf(diagnostics).map(summarizeDiagnostic), diagnostics };
  const jobs = Object.fromEntries(plan.jobs.map(({ name, variants }) => [name, variants]));
  return {
    annotations: plan.annotations,
    jobs,
    workflowGraph: plan.graph,
    parameters: plan.parameters,
    subscribe: {},
    diagnostics,
  };
}

/** The body of `POST /v4/validator/template`. */
export function templateValidatorAnswer({ template, diagnostics }: TemplateCompilation<unknown>): {
  errors: { message: string }[];
  template: unknown;
  diagnostics: Diagnostic[];
} {
  return {
    errors: errorsOf(diagnostics).map((each) => ({ message: summarizeDiagnostic(each) })),
    template,
    diagnostics,
  };
}
