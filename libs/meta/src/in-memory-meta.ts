import { type BuildIdentity, endBuildMeta, receiveMeta, type RunFacts, type RunStart, startRunMeta } from './hand-over';
import type { Conflict } from './history';
import { NO_META, type TrackedMeta, type Values } from './tracked-meta';

/** The metadata of one run without a server, by the server's rules. */
export class InMemoryMeta {
  private stamp = 1;
  private run: TrackedMeta;
  private readonly builds = new Map<number, TrackedMeta>();

  constructor(
    private readonly facts: RunFacts,
    start: RunStart,
  ) {
    this.run = startRunMeta(start, { stamp: this.stamp });
  }

  get values(): Values {
    return this.run.values;
  }

  receive(build: BuildIdentity, parentBuilds: readonly BuildIdentity[]): Values {
    const parents = parentBuilds.map((parent) => ({ ...parent, meta: this.builds.get(parent.buildId) ?? NO_META }));
    const received = receiveMeta(build, { facts: this.facts, run: this.run, parents }, { stamp: ++this.stamp });
    this.builds.set(build.buildId, received);
    return received.values;
  }

  end(build: BuildIdentity & { virtual?: boolean }, committed?: Values): Conflict[] {
    const received = this.builds.get(build.buildId) ?? NO_META;
    const { ended, run, conflicts } = endBuildMeta(
      build,
      { run: this.run, received, committed },
      { stamp: ++this.stamp },
    );
    this.builds.set(build.buildId, ended);
    this.run = run;
    return conflicts;
  }
}
