export interface Repository {
  /** A Git URL, without credentials. */
  url: string;
  branch: string;
  /** The folder that holds the pipeline's file, if it is not the top one. */
  rootDir?: string;
}

export interface Commit {
  sha: string;
  message: string;
  author: { name: string; email: string };
}
