import { type Principal, scopesOf, unauthorized } from '@pawl/contracts';
import { createSigner, createVerifier, TokenError } from 'fast-jwt';
import type { FastifyRequest } from 'fastify';
import type { Keyring } from './keyring';

export interface Claims {
  principal: Principal;
  /** When it was signed, in seconds. */
  iat: number;
  /** The fingerprint of the stored credential that it was made with. The gateway refuses it once that has ended. */
  credential?: string;
}

/** Signs and checks the JWTs by which every service knows its caller. */
export class Jwts {
  private readonly signer: (claims: object) => string;
  private readonly verifier: (token: string) => Claims;

  constructor(keyring: Keyring) {
    const key = keyring.key('jwt');
    this.signer = createSigner({ key, algorithm: 'HS256' });
    this.verifier = createVerifier({ key, algorithms: ['HS256'], cache: 1000, requiredClaims: ['exp', 'principal'] });
  }

  sign(principal: Principal, lifetimeSeconds: number, credential?: string): string {
    return this.signer({
      ...screwdriverClaims(principal),
      principal,
      credential,
      exp: Math.ceil(Date.now() / 1000 + lifetimeSeconds),
    });
  }

  verify(token: string): Principal {
    return this.claims(token).principal;
  }

  /** For a JWT that must end with the credential of an admitted request. */
  credentialOf({ headers: { authorization = '' } }: FastifyRequest): string | undefined {
    return this.claims(authorization.slice('Bearer '.length)).credential;
  }

  claims(token: string): Claims {
    try {
      return this.verifier(token);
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
