import { ARTIFACT_STEP, type BuildInputs, type BuildSpec, CACHE_RESTORE_STEP, CACHE_SAVE_STEP } from '@pawl/contracts';
import { quote } from '@pawl/executors';

/**
 * A step of Pawl's own, before or after the job's. It runs in the sandbox, in a /bin/sh of its own, in SD_SOURCE_DIR and
 * with the job's variables, so it sees the files as the job does under every executor.
 */
export interface Bookend {
  /** `sd-setup-*` or `sd-teardown-*`. */
  name: string;
  /** With an empty one, the step is reported and no shell starts. */
  command: string;
  /** The first lines of its log, in place of the command. */
  notes?: string[];
  /** Its failure is shown, but does not fail the build. */
  optional?: boolean;
}

export interface Bookends {
  /** After the checkout. */
  setup: Bookend[];
  /** After the job's own teardown, whatever happened. They also get the job's exports and SD_STEP_EXIT_CODE. */
  teardown: Bookend[];
}

// The shell looks first, so that a build that leaves nothing behind never pays for a start of Node.
const COLLECT = `for found in "$SD_ARTIFACTS_DIR"/* "$SD_ARTIFACTS_DIR"/.[!.]* "$SD_ARTIFACTS_DIR"/..?* \\
  __metadata__.json "\${CIMD_FILE-}" "\${PIPELINECTL_DIR:-$SD_META_DIR/pipelinectl}/own"; do
  if [ -e "$found" ]; then store-cli bookend collect || exit; break; fi
done`;

/** `stepsOf` in the contracts announces the same names. */
export function bookendsOf(
  { variant }: BuildSpec,
  { runData = [], warnings = [] }: Partial<Pick<BuildInputs, 'runData' | 'warnings'>>,
): Bookends {
  // The narrower scope comes later, so that its files win.
  const caches = (['pipeline', 'event', 'job'] as const).flatMap((scope) =>
    (variant.cache?.[scope] ?? []).map((path) => `${scope}=${path}`),
  );
  const run = (action: string, entries: string[]): string =>
    entries.length > 0 ? `store-cli bookend ${action} ${entries.map(quote).join(' ')}` : '';
  const restore = run('restore', [...runData.map((buildId) => `data=${buildId}`), ...caches]);
  return {
    setup: [{ name: CACHE_RESTORE_STEP, command: restore, notes: warnings.map((warning) => `Warning: ${warning}`) }],
    teardown: [
      { name: ARTIFACT_STEP, command: COLLECT, notes: [] },
      { name: CACHE_SAVE_STEP, command: run('save', caches), notes: [], optional: true },
    ],
  };
}
