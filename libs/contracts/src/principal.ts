/**
 * What a user may do across the installation. An auditor reads everything, a member may create pipelines, and a
 * limited user has only the roles that pipelines grant.
 */
export const CLUSTER_ROLES = ['admin', 'auditor', 'member', 'limited'] as const;
export type ClusterRole = (typeof CLUSTER_ROLES)[number];

export interface UserPrincipal {
  kind: 'user';
  userId: number;
  username: string;
  role: ClusterRole;
}

export interface BuildPrincipal {
  kind: 'build';
  buildId: number;
  jobId: number;
  runId: number;
  pipelineId: number;
  isPR: boolean;
  /** The fencing token of the runner that holds the build. */
  lease?: number;
  /** The administrator who asked to act as the build. */
  impersonatedBy?: string;
}

export type Principal =
  | { kind: 'anonymous' }
  | { kind: 'guest' }
  | UserPrincipal
  /** `username` is that of the user who made the token. */
  | { kind: 'pipeline'; pipelineId: number; username: string }
  | { kind: 'runner'; name: string }
  | BuildPrincipal;

/** What a route asks of its caller. */
export type Scope = 'public' | 'user' | 'admin' | 'auditor' | 'pipeline' | 'build' | 'runner';

/** `guest` and `impersonated` qualify another scope, and no route asks for them. */
export function scopesOf(principal: Principal): (Scope | 'guest' | 'impersonated')[] {
  switch (principal.kind) {
    case 'anonymous':
      return [];
    case 'guest':
      return ['user', 'guest'];
    case 'user':
      return principal.role === 'admin' || principal.role === 'auditor' ? ['user', principal.role] : ['user'];
    case 'build':
      return principal.impersonatedBy === undefined ? ['build'] : ['build', 'impersonated'];
    default:
      return [principal.kind];
  }
}

export function isClusterAdmin(principal: Principal): boolean {
  return principal.kind === 'user' && principal.role === 'admin';
}

/** Whether private pipelines are open to the principal without a role in them. */
export function readsEverything(principal: Principal): boolean {
  return principal.kind === 'user' && (principal.role === 'admin' || principal.role === 'auditor');
}

/** The name under which the log records a principal's commands. */
export function actorOf(principal: Principal): string {
  switch (principal.kind) {
    case 'anonymous':
    case 'guest':
      return principal.kind;
    case 'user':
      return `user:${principal.username}`;
    case 'pipeline':
      return `pipeline:${principal.pipelineId}`;
    case 'runner':
      return `runner:${principal.name}`;
    case 'build':
      return principal.impersonatedBy === undefined ? `build:${principal.buildId}` : `user:${principal.impersonatedBy}`;
  }
}

/** The name that people see, as in "Aborted by alice". */
export function displayName(principal: Principal): string {
  return 'username' in principal ? principal.username : actorOf(principal);
}
