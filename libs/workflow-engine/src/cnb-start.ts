import { builtInVariables, inputsOf, substitute, unmetConditions } from '@pawl/cnb-rules';
import { type CnbPipeline, type Commit, NO_COMMIT } from '@pawl/contracts';
import { cnbStartPoints } from './cnb-start-points';
import type { Draft } from './draft';
import type { RunState } from './run-group';
import { startJob } from './turns';

/** Whatever is decided before a build starts can use only the variables that need no file: not those of `imports`. */
export function startCnbPipelines(draft: Draft, run: RunState, commit: Commit, changedFiles?: readonly string[]): void {
  const { request } = run;
  const { runId, pipelineId } = request;
  const inputs = { ...inputsOf(draft.run({ runId: request.groupId }).request), ...inputsOf(request) };
  for (const job of cnbStartPoints(draft.workflow(run), request)) {
    const [variant] = job.variants;
    const pipeline = variant.cnb as CnbPipeline;
    const builtIn = builtInVariables({ request, commit, pipeline });
    const outer = new Map(Object.entries({ ...inputs, ...builtIn }));
    const own = new Map(Object.entries(pipeline.env ?? {}).filter(([name]) => !Object.hasOwn(builtIn, name)));
    const lookUp = (name: string): string | undefined =>
      own.has(name) ? substitute(own.get(name) ?? '', (each) => outer.get(each)) : outer.get(name);
    const fill = (text: string): string => substitute(text, lookUp).slice(0, 500);

    const facts = { isNewBranch: request.before === NO_COMMIT, changedFiles, substitute: fill };
    const unmet = job.name === request.startFrom ? undefined : unmetConditions(pipeline, facts);
    if (unmet?.length) {
      draft.record({ type: 'JobSkipped', runId, pipelineId, job: job.name, reason: { kind: 'conditions', unmet } });
      continue;
    }
    const lock = variant.lock && { ...variant.lock, key: fill(variant.lock.key) };
    const runnerTags = variant.runnerTags?.map(fill).filter(Boolean);
    startJob(draft, runId, { ...job, variants: [{ ...variant, lock, runnerTags }] }, { rule: 'start', parents: [] });
  }
}
