import type { OfBuild, OfRun } from '@pawl/contracts';
import type { RunContext } from './context';
import { proposalOf } from './proposal';
import { type JobState, jobOf, type RunGroup, runOf, type RunState } from './run-group';
import { flagOf, stageOf, type Workflow, workflowOf } from './workflow';

/** A group with its plans: enough to ask what is so, but not to decide. */
export class Situation {
  constructor(
    readonly group: RunGroup,
    private readonly plans: Pick<RunContext, 'plan'>,
  ) {}

  run(where: { runId: number }): RunState {
    return runOf(this.group, where);
  }

  job(where: OfRun & { job: string }): JobState | undefined {
    return jobOf(this.group, where);
  }

  jobIn({ request: { runId, pipelineId } }: RunState, job: string): JobState | undefined {
    return this.job({ runId, pipelineId, job });
  }

  /** That of a run that has been planned. */
  workflow({ planned }: RunState): Workflow {
    return workflowOf(this.plans.plan(planned?.plan as string));
  }

  /** Whether the job counts as a success for those that require it. */
  passed(job: JobState | undefined): boolean {
    if (job?.result !== 'SUCCESS') return false;
    const run = this.run(job.identity);
    const workflow = this.workflow(run);
    const stage = stageOf(workflow, job.identity.job);
    if (stage?.teardown !== job.identity.job) return true;
    if (job.rule === 'stage-end' && workflow.jobs.get(stage.teardown)?.virtual) return false;
    const members = [...stage.members.map((name) => this.jobIn(run, name)), ...job.parents.map((of) => this.job(of))];
    return members.every((member) => (member?.result ?? 'SUCCESS') === 'SUCCESS');
  }

  /** Whether a success in the run starts the jobs that follow it in the same pipeline. */
  chains(run: RunState): boolean {
    return !proposalOf(run.request) || flagOf(this.workflow(run), 'chainPR') === true;
  }

  /** The builds of these jobs, in the order in which they ended. */
  buildsOf(jobs: readonly JobState[]): OfBuild[] {
    return jobs
      .flatMap(({ buildIds }) => buildIds.flatMap((id) => this.group.builds.get(id) ?? []))
      .sort((a, b) => (a.endOrder ?? 0) - (b.endOrder ?? 0))
      .map(({ identity }) => identity);
  }
}

export const skipsFurther = ({ request }: RunState): boolean => request.causeMessage.includes('[skip further]');
