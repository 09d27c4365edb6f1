import { cronOf, triggerOf } from '@pawl/cnb-rules';
import { LIMITS, Report, type SourceFile } from '@pawl/config-schema';
import type { Plan, PlannedJob } from '@pawl/contracts';
import type { Compilation, CompileOptions } from '../compilation';
import { assemble } from './assemble';
import { explainPipeline } from './explain';
import { findPipelines } from './find-pipelines';
import { Names } from './names';
import { PipelinePlanner, type PipelineSlot } from './plan-pipeline';
import { TreeLocator, valueOf } from './tree';

/** The plan has the pipelines of all branches and events. Which of them a run starts is decided with the run. */
export async function compileCnb(source: SourceFile, options: CompileOptions): Promise<Compilation> {
  const { root, diagnostics, incomplete } = await assemble(source, options);
  const tree = root && new TreeLocator(root, source.name);
  const report = new Report(tree ?? { locate: () => ({ file: source.name }), textAt: () => undefined }, diagnostics);
  const slots = root ? findPipelines(valueOf(root) as Record<string, unknown>, incomplete, report) : [];
  if (slots.length > LIMITS.jobs)
    report.error('limit-exceeded', [], `a file can have at most ${LIMITS.jobs} pipelines`);

  const names = new Names();
  const planned = slots.slice(0, LIMITS.jobs).map((slot) => {
    const planner = new PipelinePlanner(slot, report);
    return { slot, planner, name: names.take(jobNameOf(slot), 'pipeline', /^pr-/i), variant: planner.plan() };
  });
  if (report.failed || !tree) return { diagnostics: report.diagnostics };

  const edges = planned.map(({ slot, name }) => ({ src: triggerOf(slot.event), dest: name }));
  const triggers = [...new Set(edges.map(({ src }) => src))].map((name) => ({ name }));
  const plan: Plan = {
    dialect: 'cnb',
    jobs: planned.map(({ slot, name, variant }): PlannedJob => ({
      name,
      variants: [{ ...variant, requires: [triggerOf(slot.event)] }],
    })),
    graph: {
      nodes: [
        ...triggers,
        ...planned.map(({ slot, name }) => ({ name, ...(slot.named && { displayName: slot.name }) })),
      ],
      edges,
    },
    annotations: {},
    parameters: {},
    templates: [],
  };
  const explanation = options.explain
    ? planned.map(({ slot, planner, name, variant }) => ({
        name,
        values: explainPipeline(variant, slot.written.path, planner.stepPaths, tree),
      }))
    : undefined;
  // Without its undefined fields, it equals the plan that is read back from the store.
  return { plan: JSON.parse(JSON.stringify(plan)) as Plan, diagnostics: report.diagnostics, explanation };
}

/** Such as `main-push-build`. */
function jobNameOf({ branch, event, name, named }: PipelineSlot): string {
  const number = name.replace(/^pipeline-?/, '');
  return [branch, cronOf(event) === undefined ? event : 'crontab', named ? name : number].join(' ');
}
