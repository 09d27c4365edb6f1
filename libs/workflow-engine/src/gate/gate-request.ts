import type { GateDecided, GateRequest, GateVerdict, JobVariant, LockOptions, StartRule } from '@pawl/contracts';
import type { Gate } from '../context';
import { jobKey, jobNamed } from '../names';
import { proposalOf } from '../proposal';
import { type BuildState, JOB_CLAIM, type RunState, verdictOf } from '../run-group';
import { flagOf } from '../workflow';

const HOUR_IN_SECONDS = 3600;
const FORCE_MARKER = '[force start]';

/** What the names of users' locks begin with. Each job has a lock too, named by `jobKey`. */
export const NAMED_LOCK = 'lock:';

export const locksOf = ({ takes, avoids }: GateRequest): string[] => [...new Set([...takes, ...avoids])];

/** Whether even a virtual job has to pass the gate. */
export function asksToWait({ blockedBy = [], freezeWindows = [], lock }: JobVariant): boolean {
  return blockedBy.length > 0 || freezeWindows.length > 0 || lock !== undefined;
}

export function lockRequestOf({ request }: RunState, options: LockOptions): GateRequest {
  // A fork must not hold up or cancel the repository's own builds.
  const proposal = proposalOf(request);
  const owner = proposal?.fromFork ? `fork-${proposal.number}` : 'own';
  const name = `${NAMED_LOCK}${JSON.stringify([request.repository.url.replace(/(\.git)?\/?$/, ''), owner, options.key])}`;
  const { key, expires = HOUR_IN_SECONDS, timeout = HOUR_IN_SECONDS } = options;
  const { wait = false, cancelInProgress = false, cancelInWait = false } = options;
  return { takes: [name], avoids: [name], lock: { name, key, expires, timeout, wait, cancelInProgress, cancelInWait } };
}

export function gateRequestOf(run: RunState, job: string, variant: JobVariant, rule: StartRule): GateRequest {
  const { pipelineId } = run.request;
  const pullRequest = proposalOf(run.request);
  const { blockedBy = [], freezeWindows = [] } = variant;
  const named = variant.lock && lockRequestOf(run, variant.lock);
  const own = pullRequest ? [] : [jobKey({ pipelineId, job })];
  const others = pullRequest ? [] : blockedBy.map((name) => jobKey(jobNamed(name, pipelineId)));
  const exclusive = flagOf(variant, 'blockedBySameJob') === false ? [] : own;
  const freezes = freezeWindows.length > 0;
  const collapse = flagOf(variant, 'collapseBuilds');
  const collapses = [
    ...(collapse === true ? ['blocked' as const] : []),
    ...(freezes && collapse !== false ? ['frozen' as const] : []),
  ];
  return {
    takes: [...own, ...(named?.takes ?? [])],
    avoids: [...new Set([...exclusive, ...others, ...(named?.avoids ?? [])])],
    lock: named?.lock,
    freezeWindows: freezes ? freezeWindows : undefined,
    collapses: collapses.length > 0 ? collapses : undefined,
    forced: freezes && (rule === 'start' || rule === 'stage-entry') ? reasonToForce(run) : undefined,
  };
}

function reasonToForce({ request, planned }: RunState): string | undefined {
  if (request.forced !== undefined) return request.forced;
  if (request.origin !== 'webhook' && request.origin !== 'poll')
    return request.causeMessage.includes(FORCE_MARKER) ? request.causeMessage : undefined;
  // Anyone can write the commits of a pull request.
  return !request.pullRequest && planned?.commit.message.includes(FORCE_MARKER)
    ? `The commit says ${FORCE_MARKER}.`
    : undefined;
}

export function requestIn({ takes, avoids, lock, freezeWindows, collapses, forced }: GateVerdict): GateRequest {
  return { takes, avoids, lock, freezeWindows, collapses, forced };
}

/** Lets a waiting build through, whatever it waits for. */
export function pushThrough(build: BuildState, reason: string, gate: Gate | undefined): GateDecided[] {
  const previous = verdictOf(build);
  if (!gate || !previous || previous.state === 'open') return [];
  const request = { ...requestIn(previous), avoids: [], forced: reason };
  const verdict = gate.judge({ ...build.identity, claim: JOB_CLAIM }, request, previous);
  return [{ type: 'GateDecided', ...build.identity, verdict }];
}
