import type { Plan } from './plan';

export interface OutlinedStep {
  /** Its name among the build's steps. */
  step: string;
  name: string;
  stage: string;
}

/** The turns of a .cnb.yml pipeline, in order. The steps of one turn run side by side. */
export type StepOutline = OutlinedStep[][];

/** By job. The `failStages` are left out, because they are no part of the way through. */
export function stepOutlinesOf({ jobs }: Plan): Map<string, StepOutline> {
  const outlines = new Map<string, StepOutline>();
  for (const { name: job, variants } of jobs) {
    const { cnb } = variants[0];
    if (!cnb) continue;
    const turns = [...cnb.stages, ...cnb.endStages].flatMap((stage) => {
      const steps = stage.jobs.map(({ step, name }) => ({ step, name, stage: stage.name }));
      return stage.parallel ? [steps] : steps.map((step) => [step]);
    });
    outlines.set(
      job,
      turns.filter((turn) => turn.length > 0),
    );
  }
  return outlines;
}
