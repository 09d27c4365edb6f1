import type { Displaced, GateRequest, GateVerdict } from '@pawl/contracts';
import type { Applicant, Gate } from '../context';
import { JOB_CLAIM } from '../run-group';
import { frozenUntil } from './freeze-windows';
import { locksOf, NAMED_LOCK } from './gate-request';

const NAMED_RIVALS = 5;

/** A build's standing with one lock. */
export interface LockEntry extends Pick<Applicant, 'buildId' | 'runId' | 'jobId' | 'claim'> {
  name: string;
  state: GateVerdict['state'];
  takes: boolean;
  avoids: boolean;
  ticket?: number;
  until?: number;
}

export function entriesOf({ buildId, runId, jobId, claim }: Applicant, verdict: GateVerdict): LockEntry[] {
  const { state } = verdict;
  return (state === 'open' ? verdict.takes : locksOf(verdict)).map((name) => ({
    name,
    buildId,
    runId,
    jobId,
    claim,
    state,
    takes: verdict.takes.includes(name),
    avoids: verdict.avoids.includes(name),
    ticket: state === 'open' ? undefined : verdict.ticket,
    until: state === 'frozen' ? verdict.until : undefined,
  }));
}

type Claimant = Pick<LockEntry, 'buildId' | 'runId' | 'jobId' | 'claim'>;

/** The builds of one matrix share their job's lock, and a build shares its job's named lock with its own steps. */
function shares(claimant: Claimant, entry: LockEntry): boolean {
  if (entry.name.startsWith(NAMED_LOCK)) return entry.buildId === claimant.buildId && entry.claim === JOB_CLAIM;
  return entry.runId === claimant.runId && entry.jobId === claimant.jobId;
}

/**
 * The one gate. A claim waits for those that hold a lock that it avoids, and for those that came earlier and wait to
 * take one. Tickets only ever point back, so jobs that block each other cannot deadlock.
 */
export class LockBoard implements Gate {
  private readonly locks = new Map<string, readonly LockEntry[]>();
  private readonly vacated = new Set<string>();

  constructor(
    private readonly read: (name: string) => readonly LockEntry[],
    readonly now: number,
  ) {}

  judge(applicant: Applicant, request: GateRequest, previous?: GateVerdict): GateVerdict {
    if (previous) this.release(applicant, locksOf(previous));
    const verdict = this.verdictFor(applicant, request, previous);
    for (const entry of entriesOf(applicant, verdict)) this.locks.set(entry.name, [...this.entries(entry.name), entry]);
    return verdict;
  }

  release({ buildId, claim }: Applicant, names: readonly string[]): void {
    for (const name of names) {
      const rest = this.entries(name).filter((entry) => entry.buildId !== buildId || entry.claim !== claim);
      this.locks.set(name, rest);
      this.vacated.add(name);
    }
  }

  /** The blocked claims that a vacated lock holds up no longer. Others of their locks still may. */
  unblocked(): LockEntry[] {
    return [...this.vacated].flatMap((name) => {
      const queue = this.entries(name).toSorted((a, b) => (a.ticket ?? 0) - (b.ticket ?? 0));
      const ahead: LockEntry[] = [];
      return queue.filter((entry) => {
        const free = entry.state === 'blocked' && entry.avoids && ahead.every((other) => shares(entry, other));
        if (this.contends(entry)) ahead.push(entry);
        return free;
      });
    });
  }

  private entries(name: string): readonly LockEntry[] {
    return this.locks.get(name) ?? this.read(name);
  }

  /** A frozen build holds up nobody until its freeze is over. */
  private contends({ takes, until = 0 }: LockEntry): boolean {
    return takes && until <= this.now;
  }

  private verdictFor(applicant: Applicant, request: GateRequest, previous?: GateVerdict): GateVerdict {
    const { now: at } = this;
    const { lock, avoids } = request;
    const all = locksOf(request).flatMap((name) => this.entries(name));
    const rivals = all.filter((entry) => !shares(applicant, entry));
    const ticket =
      previous && previous.state !== 'open'
        ? previous.ticket
        : all.reduce((next, entry) => Math.max(next, (entry.ticket ?? 0) + 1), at);

    const until = frozenUntil(request, at);
    if (until !== undefined) {
      const displaces = orNone(collapsed(applicant, request, 'frozen', rivals));
      return { state: 'frozen', ...request, at, ticket, until, displaces };
    }

    const ahead = rivals.filter(
      (entry) => avoids.includes(entry.name) && this.contends(entry) && (entry.ticket ?? 0) < ticket,
    );
    if (ahead.length === 0) return { state: 'open', ...request, at, expiresAt: lock && at + lock.expires * 1000 };

    const contested = lock && ahead.some(({ name }) => name === lock.name) ? lock : undefined;
    const patience = contested?.wait || contested?.cancelInProgress ? contested.timeout * 1000 : 0;
    const waited = previous?.state === 'blocked' ? previous : undefined;
    const displaces = waited
      ? []
      : [...collapsed(applicant, request, 'blocked', rivals), ...cancelled(applicant, request, ahead)];
    return {
      state: 'blocked',
      ...request,
      at,
      ticket,
      behind: [...new Set(ahead.map(({ buildId }) => buildId))].slice(0, NAMED_RIVALS),
      deadline: contested && (waited?.deadline ?? at + patience),
      displaces: orNone(displaces),
    };
  }
}

const orNone = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);

/** Of the waiting builds of a job only those of the newest run stay, so the applicant itself may be the one to go. */
function collapsed(
  { buildId, runId, jobId }: Applicant,
  { collapses }: GateRequest,
  state: 'blocked' | 'frozen',
  rivals: readonly LockEntry[],
): Displaced[] {
  if (!collapses?.includes(state)) return [];
  const waiting = rivals.filter(
    (entry) => entry.jobId === jobId && entry.takes && entry.state !== 'open' && !entry.name.startsWith(NAMED_LOCK),
  );
  const newer = waiting.find((entry) => entry.runId > runId);
  if (newer) return [{ buildId, how: 'collapse', inFavourOf: newer.buildId }];
  return waiting.map((entry) => ({ buildId: entry.buildId, how: 'collapse', inFavourOf: buildId }));
}

function cancelled({ buildId }: Applicant, { lock }: GateRequest, ahead: readonly LockEntry[]): Displaced[] {
  return ahead
    .filter((entry) => entry.name === lock?.name && entry.buildId !== buildId)
    .filter(({ state }) => lock?.cancelInProgress || (lock?.wait && lock.cancelInWait && state !== 'open'))
    .map((entry) => ({ buildId: entry.buildId, how: 'cancel', inFavourOf: buildId }));
}
