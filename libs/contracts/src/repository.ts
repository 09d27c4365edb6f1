export interface Repository {
  /** A Git URL, without credentials. */
  url: string;
  branch: string;
  /** The folder that holds the pipeline's file, if it is not the top one. */
  rootDir?: string;
}

/** Where Git had a run's commit when the run was planned, so that all of its builds check out the same. */
export interface Origin {
  /** Such as `refs/heads/main`, `refs/tags/v1` or `refs/pull/7/head`. */
  ref: string;
  /** What a pull request is merged into. */
  base?: { branch: string; sha: string };
}

export interface Commit {
  sha: string;
  message: string;
  author: { name: string; email: string };
  /** Absent for a working tree. */
  origin?: Origin;
}

/** Opens a private repository. It travels in calls and assignments only, never in an event or a document. */
export type GitCredential =
  | { kind: 'password'; username: string; password: string }
  | { kind: 'ssh-key'; privateKey: string; knownHosts?: string };
