import { type BuildPrincipal, forbidden, type Principal } from '@pawl/contracts';

export function requireOwnBuild(caller: Principal, buildId: number): BuildPrincipal {
  if (caller.kind !== 'build') throw forbidden('Only the build itself may do this');
  if (caller.buildId !== buildId) throw forbidden(`Credential only valid for ${caller.buildId}`);
  return caller;
}
