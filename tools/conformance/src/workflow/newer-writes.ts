import type { Meta } from '@pawl/contracts';
import { leavesOf, valueAt, withValue } from './dotted';
import type { History, Job, Moment, Run } from './history';

interface Write {
  key: string;
  value: unknown;
  order: number;
}

/** By dotted key, the write that a value comes from. */
type Writes = ReadonlyMap<string, Write>;

interface Build {
  run: Run;
  job: Job;
  parents: Build[];
  writes: Writes;
}

/**
 * An inherited value never undoes a newer write. Changes the steps to say so, but only where the recorded value is
 * that of an older write of the same key.
 */
export function* keepNewerWrites({ moments }: History): Generator<string> {
  const ledger = new Ledger();
  for (const moment of moments) {
    for (const { run, job, writes } of ledger.follow(moment)) {
      const received = moment.step.meta?.[run.label] ?? {};
      for (const [key, write] of writes) {
        const meta = received[job.name];
        if (!meta || !ledger.outdates(write, valueAt(meta, key))) continue;
        received[job.name] = withValue(meta, key, write.value);
        yield `${job.name} of ${run.label} gets the newer value of ${key}`;
      }
    }
  }
}

function newest(...all: (Writes | undefined)[]): Writes {
  return new Map(all.flatMap((writes) => [...(writes ?? [])]).sort(([, a], [, b]) => a.order - b.order));
}

/** Follows each write of a scenario from build to build. */
class Ledger {
  private readonly writes: Write[] = [];
  private readonly ofRuns = new Map<Run | undefined, Writes>();
  private readonly builds: Build[] = [];
  /** In the order of their ends. */
  private readonly passed: Build[] = [];

  outdates({ key, value, order }: Write, other: unknown): boolean {
    return other !== value && this.writes.slice(0, order).some((old) => old.key === key && old.value === other);
  }

  /** Gives the builds that the step started. */
  follow({ step: { action, state }, started }: Moment): Build[] {
    const passedBefore = this.passed.length;
    if (action.do === 'finish') {
      const build = this.buildOf(action.event, action.job);
      if (build) this.end(build, action.status, action.set);
    } else if (action.do === 'start') {
      const run = started.find(({ job }) => job.pipeline === action.pipeline)?.run;
      this.ofRuns.set(run, this.write(new Map(), action.meta));
    }

    const restarted = action.do === 'restart' ? this.buildOf(action.event, action.job) : undefined;
    const pending = new Set(started);
    const isReady = ({ job: { anyOf, allOf } }: { job: Job }): boolean =>
      ![...pending].some(({ job }) => job.virtual && [...anyOf, ...allOf].includes(job));
    const builds: Build[] = [];
    let next: Moment['started'][number] | undefined;
    while ((next = [...pending].find(isReady) ?? [...pending][0])) {
      pending.delete(next);
      const { run, job } = next;
      const isFirst = restarted && run.parent === restarted.run && this.builds.every((build) => build.run !== run);
      const build = this.start(run, job, isFirst ? restarted.parents : this.parentsOf(run, job, passedBefore));
      if (state[run.label]?.[job.name] === 'SUCCESS') this.end(build, 'SUCCESS');
      builds.push(build);
    }
    return builds;
  }

  private buildOf(label: string, name: string): Build | undefined {
    return this.builds.find(({ run, job }) => run.label === label && job.name === name);
  }

  private parentsOf(run: Run, { anyOf, allOf }: Job, passedBefore: number): Build[] {
    const arrived = this.passed.slice(passedBefore);
    const trigger = arrived.find(({ job }) => anyOf.includes(job));
    if (trigger) return [trigger];
    const lineage = new Set(arrived.filter(({ job }) => allOf.includes(job)));
    for (const { parents } of lineage) for (const parent of parents) lineage.add(parent);
    return allOf.flatMap((parent) => {
      const builds = this.passed.filter((build) => build.job === parent && build.run.group === run.group);
      return (
        builds.findLast((build) => lineage.has(build)) ??
        builds.find((build) => build.run === run) ??
        builds.at(-1) ??
        []
      );
    });
  }

  private start(run: Run, job: Job, parents: Build[]): Build {
    const handedOn = parents.map(({ job: { pipeline, name }, writes }) =>
      pipeline === run.pipeline
        ? writes
        : new Map([...writes].map(([key, write]) => [`sd.${pipeline}.${name}.${key}`, write])),
    );
    const inherited = run.parent && this.ofRuns.get(run.parent);
    const writes = new Map([...(inherited ?? []), ...newest(this.ofRuns.get(run), ...handedOn)]);
    const build = { run, job, parents, writes };
    this.builds.push(build);
    return build;
  }

  private end(build: Build, status: string, set?: Meta): void {
    build.writes = this.write(build.writes, set);
    this.ofRuns.set(build.run, newest(this.ofRuns.get(build.run), build.writes));
    if (status === 'SUCCESS') this.passed.push(build);
  }

  /** A build reports only its metadata as a whole, so to set the value that it received is no write. */
  private write(before: Writes, set: Meta = {}): Writes {
    const after = new Map(before);
    for (const [key, value] of leavesOf(set)) {
      if (before.get(key)?.value === value) continue;
      const write = { key, value, order: this.writes.length };
      this.writes.push(write);
      after.set(key, write);
    }
    return after;
  }
}
