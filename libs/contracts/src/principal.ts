export interface BuildPrincipal {
  kind: 'build';
  buildId: number;
  jobId: number;
  runId: number;
  pipelineId: number;
  isPR: boolean;
  /** The fencing token of the runner that holds the build. */
  lease?: number;
}

export type Principal =
  | { kind: 'anonymous' }
  | { kind: 'user'; username: string; admin: boolean }
  | { kind: 'pipeline'; pipelineId: number; username: string }
  | { kind: 'runner'; name: string }
  | BuildPrincipal;

/** What a route asks of its caller. */
export type Scope = 'public' | 'user' | 'admin' | 'pipeline' | 'build' | 'runner';

export function scopesOf(principal: Principal): Scope[] {
  if (principal.kind === 'anonymous') return [];
  return principal.kind === 'user' && principal.admin ? ['user', 'admin'] : [principal.kind];
}

export function isClusterAdmin(principal: Principal): boolean {
  return principal.kind === 'user' && principal.admin;
}

/** The name under which the log records a principal's commands. */
export function actorOf(principal: Principal): string {
  switch (principal.kind) {
    case 'anonymous':
      return 'anonymous';
    case 'user':
      return `user:${principal.username}`;
    case 'pipeline':
      return `pipeline:${principal.pipelineId}`;
    case 'runner':
      return `runner:${principal.name}`;
    case 'build':
      return `build:${principal.buildId}`;
  }
}

/** The name that people see, as in "Aborted by alice". */
export function displayName(principal: Principal): string {
  return 'username' in principal ? principal.username : actorOf(principal);
}
