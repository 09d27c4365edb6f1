import { eventsOf, nameIn, pipelinesFor } from '@pawl/cnb-rules';
import type { RunRequested } from '@pawl/contracts';
import type { Workflow, WorkflowJob } from './workflow';

/** The events that run a pull request's own code. */
export const CNB_PROPOSAL_EVENTS = ['', '.update', '.approved', '.changes_requested', '.comment'].map(
  (kind) => `pull_request${kind}`,
);

/** The pipelines of a .cnb.yml that a run is for: the one that it names, or those of its events and its branch or tag. */
export function cnbStartPoints({ jobs }: Workflow, request: RunRequested): WorkflowJob[] {
  const named = jobs.get(request.startFrom);
  if (named) return [named];
  const name = request.cnb?.branch ?? request.tag ?? nameIn(request.startFrom) ?? request.repository.branch;
  return eventsOf(request).flatMap((event) =>
    pipelinesFor([...jobs.values()], ({ variants }) => variants[0].cnb, event, name),
  );
}
