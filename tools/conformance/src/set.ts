export interface SetInput {
  /** The files or folders of cases to run, as absolute paths. By default, the set's own folder of the recordings. */
  paths: string[];
  /** The folder that holds every set's recordings, and their checkers. */
  recordings: string;
}

export interface Tally {
  passed: number;
  failed: number;
}

/**
 * What each module of `sets/` exports as `run`. It prints `FAIL case: why` for each failure; the entry point prints
 * the totals. It runs in the checkout's root, after a build.
 */
export type ConformanceSet = (input: SetInput) => Promise<Tally>;
