import type { BuildSpec } from '@pawl/contracts';

/**
 * A step of Pawl's own, before or after the job's. It runs in the sandbox, in a /bin/sh of its own, in SD_SOURCE_DIR and
 * with the job's variables, so it sees the files as the job does under every executor.
 */
export interface Bookend {
  /** `sd-setup-*` or `sd-teardown-*`. */
  name: string;
  command: string;
  /** Its failure is shown, but does not fail the build. */
  optional?: boolean;
}

export interface Bookends {
  /** After the checkout. */
  setup: Bookend[];
  /** After the job's own teardown, whatever happened. They also get the job's exports and SD_STEP_EXIT_CODE. */
  teardown: Bookend[];
}

/** `stepsOf` in the contracts announces the same names. */
export function bookendsOf(_spec: BuildSpec, _context: { hasServer: boolean }): Bookends {
  return { setup: [], teardown: [] };
}
