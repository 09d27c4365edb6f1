import type { GateRequest, GateVerdict, Plan, RunEvent } from '@pawl/contracts';
import type { Decision } from '@pawl/decider';
import { isDeepStrictEqual } from 'node:util';
import { annotateBuild, claimBuild, finishBuild, markUnstable, startBuild } from './build-commands';
import type { RunContext } from './context';
import { jobKey } from './names';
import { approveRun, planRun, rejectRun, requestRun, stopRun } from './run-commands';
import { apply, type RunGroup, runGroup, workingCopy } from './run-group';

/** A command whose recorded consequences are not what today's rules make of it. */
export interface ReplayDifference {
  /** That of the command's first event in the stream. */
  version: number;
  recorded: RunEvent[];
  replayed: RunEvent[];
  /** Given if today's rules refuse the command. */
  refusal?: string;
}

/** The digests of the config-parser's documents that `replayGroup` will ask for: plans and lists of changed files. */
export function documentsOfGroup(events: readonly { data: RunEvent }[]): string[] {
  const digests = events.flatMap(({ data }) =>
    data.type === 'RunPlanned' ? [data.plan, data.changedFiles ?? []] : [],
  );
  return [...new Set(digests.flat())];
}

/** Puts each command of a group's stream to the deciders again, with the inputs that its events recorded. */
export function replayGroup(
  events: readonly { version: number; data: RunEvent }[],
  document: (digest: string) => unknown,
): { commands: number; differences: ReplayDifference[] } {
  const commands: { version: number; recorded: RunEvent[] }[] = [];
  for (const { version, data } of events) {
    const last = commands.at(-1);
    if (last && !opensCommand(data)) last.recorded.push(data);
    else commands.push({ version, recorded: [data] });
  }

  const group = workingCopy(runGroup.initial);
  const differences: ReplayDifference[] = [];
  for (const { version, recorded } of commands) {
    const decision = decideAgain(recorded[0] as RunEvent, recordedContext(recorded, group, document), group, document);
    const replayed = JSON.parse(JSON.stringify(decision.events ?? [])) as RunEvent[];
    if (!isDeepStrictEqual(replayed, JSON.parse(JSON.stringify(recorded))))
      differences.push({ version, recorded, replayed, refusal: decision.refusal?.code });
    // Each command starts from what really happened, so one difference does not breed others.
    for (const event of recorded) apply(group, event);
  }
  return { commands: commands.length, differences };
}

const CONSEQUENCES = new Set<RunEvent['type']>([
  'RunTriggered',
  'RunFinished',
  'RunResumed',
  'JobSkipped',
  'TriggerChainCut',
  'JoinAwaited',
  'JoinDropped',
  'BuildQueued',
]);

function opensCommand(event: RunEvent): boolean {
  if (event.type === 'RunRequested') return event.origin !== 'remote';
  return event.type === 'BuildFinished' ? event.implied === undefined : !CONSEQUENCES.has(event.type);
}

function decideAgain(
  first: RunEvent,
  context: RunContext,
  group: RunGroup,
  document: (digest: string) => unknown,
): Decision<RunEvent> {
  switch (first.type) {
    case 'RunRequested':
      return requestRun(first, group);
    case 'RunPlanned': {
      const files = first.changedFiles === undefined ? undefined : (document(first.changedFiles) as string[]);
      return planRun({ ...first, files, context }, group);
    }
    case 'RunRejected':
      return rejectRun({ ...first, context }, group);
    case 'RunApproved':
      return approveRun(first, group);
    case 'RunStopped':
      return stopRun({ ...first, context }, group);
    case 'BuildStarted': {
      // Had the gate stepped in, there would be a verdict before this event.
      const command = { ...first, context: { ...context, gate: undefined } };
      return first.runner === undefined ? startBuild(command, group) : claimBuild(command, group);
    }
    case 'BuildMarkedUnstable':
      return markUnstable(first, group);
    case 'BuildAnnotated':
      return annotateBuild(first, group);
    case 'BuildFinished':
      return finishBuild({ ...first, context }, group);
    default:
      // The gate's verdicts depend on other groups, so here they are inputs.
      return { events: [first] };
  }
}

function recordedContext(recorded: RunEvent[], group: RunGroup, document: (digest: string) => unknown): RunContext {
  const ofType = <Type extends RunEvent['type']>(...types: Type[]): Extract<RunEvent, { type: Type }>[] =>
    recorded.filter((event): event is Extract<RunEvent, { type: Type }> => types.includes(event.type as Type));
  const builds = ofType('JoinAwaited', 'BuildQueued');
  const known = new Set([...group.jobs.values()].flat().map(({ identity }) => identity.buildId));
  const buildIds = [...new Set(builds.map(({ buildId }) => buildId))].filter((id) => !known.has(id));
  const runIds = ofType('RunRequested').map(({ runId }) => runId);
  const jobIds = new Map(builds.map((build) => [jobKey(build), build.jobId]));
  const verdicts = new Map(ofType('BuildQueued').map(({ buildId, gate }) => [buildId, gate]));
  const listeners = new Map(ofType('BuildFinished').map((end) => [jobKey(end), end.listeners]));
  const skips = new Map(ofType('JobSkipped').map((skip) => [jobKey(skip), skip.reason]));
  // What never happened has no id.
  let invented = 0;

  return {
    plan: (digest) => document(digest) as Plan,
    jobId: ({ pipelineId }, job) => jobIds.get(jobKey({ pipelineId, job })) ?? 0,
    switchedOff(job) {
      const reason = skips.get(jobKey(job));
      return reason?.kind === 'disabled' ? reason : undefined;
    },
    listeners: (job) => listeners.get(jobKey(job)) ?? [],
    nextBuildId: () => buildIds.shift() ?? --invented,
    nextRunId: () => runIds.shift() ?? --invented,
    gate: {
      now: 0,
      judge({ buildId }, request: GateRequest) {
        const verdict = verdicts.get(buildId);
        return (verdict && { ...verdict, ...request }) as GateVerdict;
      },
      release: () => undefined,
    },
  };
}
