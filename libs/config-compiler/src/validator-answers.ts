import { type Diagnostic, type Path, summarizeDiagnostic } from '@pawl/config-schema';
import type { Compilation, TemplateCompilation } from './compilation';

const only = (severity: Diagnostic['severity'], diagnostics: Diagnostic[]): Diagnostic[] =>
  diagnostics.filter((each) => each.severity === severity);

function warningsOf(diagnostics: Diagnostic[]): { warnMessages?: string[] } {
  const warnMessages = only('warning', diagnostics).map(summarizeDiagnostic);
  return warnMessages.length > 0 ? { warnMessages } : {};
}

/** The body of `POST /v4/validator`: Screwdriver's fields, then Pawl's own. */
export function pipelineValidatorAnswer({ plan, diagnostics, explanation, loneStrings }: Compilation): {
  errors?: string[];
  [field: string]: unknown;
} {
  if (!plan)
    return { errors: only('error', diagnostics).map(summarizeDiagnostic), ...warningsOf(diagnostics), diagnostics };
  const jobs = plan.jobs.map(({ name, variants }) => {
    const lone = loneStrings?.jobs.get(name);
    return [name, lone ? variants.map((variant) => ({ ...variant, ...lone })) : variants] as const;
  });
  const stages = Object.entries(plan.stages ?? {}).map(
    ([name, stage]) => [name, { ...stage, ...loneStrings?.stages.get(name) }] as const,
  );
  return {
    annotations: plan.annotations,
    jobs: Object.fromEntries(jobs),
    childPipelines: plan.childPipelines,
    workflowGraph: plan.graph,
    parameters: plan.parameters,
    subscribe: plan.subscribe ?? {},
    stages: plan.stages && Object.fromEntries(stages),
    templateVersionId: plan.templates.find(({ kind }) => kind === 'pipeline')?.id,
    ...warningsOf(diagnostics),
    templates: plan.templates,
    diagnostics,
    explanation,
  };
}

/** The body that the validators of both kinds of template answer with. */
export function templateValidatorAnswer({ shown, diagnostics }: TemplateCompilation<unknown>): {
  errors: { message: string; path: Path }[];
  template: unknown;
  warnMessages?: string[];
  diagnostics: Diagnostic[];
} {
  return {
    errors: only('error', diagnostics).map((each) => ({ message: summarizeDiagnostic(each), path: each.path ?? [] })),
    template: shown,
    ...warningsOf(diagnostics),
    diagnostics,
  };
}
