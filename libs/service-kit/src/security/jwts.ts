import { type Principal, scopesOf, unauthorized } from '@pawl/contracts';
import { createSigner, createVerifier, TokenError } from 'fast-jwt';
import type { Keyring } from './keyring';

/** Signs and checks the JWTs by which every service knows its caller. */
export class Jwts {
  private readonly signer: (claims: object) => string;
  private readonly verifier: (token: string) => { principal: Principal };

  constructor(keyring: Keyring) {
    const key = keyring.key('jwt');
    this.signer = createSigner({ key, algorithm: 'HS256' });
    this.verifier = createVerifier({ key, algorithms: ['HS256'], cache: 1000, requiredClaims: ['exp', 'principal'] });
  }

  sign(principal: Principal, lifetimeSeconds: number): string {
    return this.signer({
      ...screwdriverClaims(principal),
      principal,
      exp: Math.ceil(Date.now() / 1000 + lifetimeSeconds),
    });
  }

  verify(token: string): Principal {
    try {
      return this.verifier(token).principal;
    } catch (error) {
      throw unauthorized(
        error instanceof TokenError && error.code === TokenError.codes.expired ? 'Expired token' : 'Invalid token',
      );
    }
  }
}

// For scripts that decode their token.
function screwdriverClaims(principal: Principal): object {
  const scope = scopesOf(principal);
  if (principal.kind === 'build') {
    const { buildId, jobId, runId, pipelineId, isPR } = principal;
    return { scope, username: buildId, jobId, eventId: runId, pipelineId, isPR };
  }
  const { username, pipelineId } = principal as { username?: string; pipelineId?: number };
  return { scope, username, pipelineId };
}
