import type { BuildQueued, Commit, Items, Meta, Repository, RunParameters } from '@pawl/contracts';
import type { LaunchOptions } from '@pawl/launcher';
import { describeConflict, InMemoryMeta } from '@pawl/meta';
import { hash } from 'node:crypto';
import { cacheDirectory } from '../runner/cache-directory';
import { LocalStore } from './local-store';

interface LocalRunFacts {
  runId: number;
  repository: Repository;
  commit: Commit;
  prNumber?: number;
  given?: Meta;
  parameters?: RunParameters;
}

/** Stands where the metadata service would, for one run of `pawl run`. */
export class LocalMetadata {
  private readonly meta: InMemoryMeta;
  private readonly warnings: string[] = [];

  private constructor(
    private readonly store: LocalStore,
    private readonly run: LocalRunFacts,
  ) {
    this.meta = new InMemoryMeta({ ...run, creator: 'local' }, run);
  }

  static async start(run: LocalRunFacts): Promise<LocalMetadata> {
    const { url, rootDir = '' } = run.repository;
    const caches = cacheDirectory('caches', hash('sha256', `${url}\0${rootDir}`).slice(0, 16));
    return new LocalMetadata(await LocalStore.start(caches), run);
  }

  /** Call it for every build as it is queued, a virtual one too. */
  inputsOf(build: BuildQueued): Pick<LaunchOptions, 'meta' | 'runData' | 'store'> {
    return {
      meta: this.meta.receive(build, build.parents),
      runData: [...this.store.runData],
      store: this.store.admit({ ...build, isPullRequest: this.run.prNumber !== undefined }),
    };
  }

  /** Call it before the builds that follow are queued. */
  end(build: BuildQueued, committed?: Meta): void {
    this.warnings.push(...this.meta.end(build, committed).map(describeConflict));
  }

  /** Gives what the user should hear of the run's metadata, a line each. */
  async stop(): Promise<string[]> {
    await this.store.stop();
    const { items, artifactsFolder } = this.store;
    return [
      ...this.warnings.map((warning) => `Warning: ${warning}`),
      ...Object.entries<Items[string]>(items).map(([key, { label = key, value }]) => `${label}: ${value}`),
      ...(artifactsFolder ? [`Artifacts are in ${artifactsFolder}`] : []),
    ];
  }
}
