export interface RepositoryStep {
  repo: string;
  yaml: string;
  private?: boolean;
  prs?: number[];
}

export interface Exchange {
  as: string;
  method: string;
  path: string;
  /** Text is sent as it stands. */
  body?: unknown;
  status: number;
  /** The whole body. */
  response?: unknown;
  /** Some of the body's fields. */
  partial?: unknown;
  location?: string;
  claims?: object;
  /** A name for the token in the answer. */
  save?: string;
}

export interface CommandStep {
  as: string;
  run: string;
  file?: string;
  requests: { method: string; path: string; status: number }[];
  exit: number;
  /** The first line. */
  stdout?: string | RegExp;
  stderr?: string | RegExp;
}

export interface Story {
  name: string;
  steps: (RepositoryStep | Exchange | CommandStep)[];
}

/** Screwdriver's own client from npm, or Pawl's commands of the same names. */
export type Client = 'original' | 'pawl';

export const requestOf = (step: Exchange | CommandStep): string =>
  'run' in step ? step.run : `${step.method} ${step.path}`;
