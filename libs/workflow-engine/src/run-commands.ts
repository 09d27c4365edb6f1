import type { RunEvent, RunPlanned, RunRejected, RunRequested } from '@pawl/contracts';
import { accept, type Decision } from '@pawl/decider';
import { buildsOfRun, type RunGroup } from './run-group';
import { queue, type RunContext, withRunEnd } from './triggers';

type Command<E> = Omit<E, 'type'>;

export function requestRun(command: Command<RunRequested>, group: RunGroup): Decision<RunEvent, never> {
  return group.runs.has(command.runId) ? accept() : accept({ type: 'RunRequested', ...command });
}

export function planRun(
  { context, ...planned }: Command<RunPlanned> & { context: RunContext },
  group: RunGroup,
): Decision<RunEvent, never> {
  const run = group.runs.get(planned.runId);
  if (!run || run.plan || run.result) return accept();
  const { startFrom } = run.request;
  const { jobs, graph } = context.plan;
  const first = jobs.filter(
    ({ name }) =>
      name === startFrom ||
      (startFrom.startsWith('~') && graph.edges.some(({ src, dest }) => src === startFrom && dest === name)),
  );
  const builds = first.map(({ name }) => queue(planned, name, [], context));
  return accept(...withRunEnd(planned, [{ type: 'RunPlanned', ...planned }, ...builds], group));
}

export function rejectRun(command: Command<RunRejected>, group: RunGroup): Decision<RunEvent, never> {
  const { runId, pipelineId } = command;
  const run = group.runs.get(runId);
  if (!run || run.plan || run.result) return accept();
  return accept<RunEvent>(
    { type: 'RunRejected', ...command },
    { type: 'RunFinished', runId, pipelineId, status: 'FAILURE' },
  );
}

export function stopRun({ runId, by }: { runId: number; by: string }, group: RunGroup): Decision<RunEvent, never> {
  const run = group.runs.get(runId);
  if (!run || run.result) return accept();
  const { pipelineId } = run.request;
  const aborts = buildsOfRun(group, runId)
    .filter(({ result }) => !result)
    .map(({ identity }): RunEvent => ({
      type: 'BuildFinished',
      ...identity,
      status: 'ABORTED',
      message: `Aborted by ${by}`,
    }));
  return accept(...withRunEnd(run.request, [{ type: 'RunStopped', runId, pipelineId, by }, ...aborts], group));
}
