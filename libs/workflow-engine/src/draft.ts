import type { Listener, RunEvent } from '@pawl/contracts';
import type { RunContext } from './context';
import { apply, type JobState, type RunGroup, type WorkingGroup, workingCopy } from './run-group';
import { Situation } from './situation';

/** A decision in the making. Each rule sees the group as the events recorded so far leave it. */
export class Draft extends Situation {
  readonly events: RunEvent[] = [];
  /** The jobs that have ended and whose consequences have not been drawn, in order. */
  readonly ended: { job: JobState; listeners: readonly Listener[] }[] = [];

  constructor(
    group: RunGroup,
    readonly context: RunContext,
  ) {
    super(workingCopy(group), context);
  }

  record(event: RunEvent): void {
    const { runId, pipelineId } = event;
    const revives = event.type === 'BuildQueued' || event.type === 'JoinAwaited';
    if (revives && this.run(event).result) this.record({ type: 'RunResumed', runId, pipelineId });
    apply(this.group as WorkingGroup, event);
    this.events.push(event);
  }
}
