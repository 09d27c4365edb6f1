import { Injectable } from '@nestjs/common';
import { isClusterAdmin, type Principal, unauthorized, workflowCalls } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { type Claims, Jwts, Peers, Settings } from '@pawl/service-kit';
import { LRUCache } from 'lru-cache';
import { setTimeout as sleep } from 'node:timers/promises';
import { Credentials, looksLikeCredential } from './credentials';
import { Identities } from './identities';
import { buildTokenGraceSeconds, guestAccess } from './settings';

/** How long a gateway trusts what it last read about a credential. */
const TRUST_MS = 1000;
const FORWARDED_JWT_SECONDS = 60;
const CACHED_CREDENTIALS = 10_000;

export interface Identity {
  readonly principal: Principal;
  /** What the services behind the gateway are shown. */
  readonly jwt: string;
  /** The fingerprint of the stored credential that it rests on. */
  readonly credential?: string;
}

interface Check {
  readonly identity: Promise<Identity>;
  /** The end of the trust in it, on the monotonic clock. */
  until: number;
}

/** Turns a token, a session or a JWT into an identity, at the price of one look at the database a second. */
@Injectable()
export class Authenticator {
  private readonly checks = new LRUCache<string, Check>({ max: CACHED_CREDENTIALS });

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly jwts: Jwts,
    private readonly peers: Peers,
    private readonly credentials: Credentials,
    private readonly identities: Identities,
  ) {}

  /** Rejects with a 401 that says what is wrong with the value. */
  identify(value: string): Promise<Identity> {
    const now = performance.now();
    const known = this.checks.get(value);
    if (known && known.until > now) return known.identity;
    const check: Check = { identity: this.check(value), until: now + TRUST_MS };
    this.checks.set(value, check);
    // Wrong guesses must not push good credentials out, and a passing failure must not be remembered.
    check.identity.catch(() => this.checks.peek(value) === check && this.checks.delete(value));
    return check.identity;
  }

  /**
   * Call it after committing a change that takes rights away. When it returns, no gateway acts on the old state: this
   * one has forgotten it, and the trust of the others has run out. A SQLite file has no others.
   */
  async outlastTrust(): Promise<void> {
    this.checks.clear();
    if (this.database.dialect !== 'sqlite') await sleep(TRUST_MS);
  }

  private async check(value: string): Promise<Identity> {
    const fingerprint = this.credentials.fingerprintOf(value);
    const { adminFingerprint, runnerFingerprint } = this.credentials;
    if (looksLikeCredential(value) || fingerprint === adminFingerprint || fingerprint === runnerFingerprint)
      return this.ofCredential(fingerprint, 'Bad token');
    if (value.split('.').length !== 3) throw unauthorized('Invalid token format');

    const claims = this.jwts.claims(value);
    if (claims.credential !== undefined) {
      // The rights are those of today, not those that the JWT was signed with.
      const holder = await this.ofCredential(claims.credential, 'Revoked token');
      if (claims.principal.kind !== 'build') return holder;
      if (!isClusterAdmin(holder.principal)) throw unauthorized('Revoked token');
    }
    await this.requireInForce(claims);
    return { principal: claims.principal, jwt: value };
  }

  private async ofCredential(credential: string, refusal: string): Promise<Identity> {
    const principal = await this.identities.principalOf(credential);
    if (!principal) throw unauthorized(refusal);
    return { principal, credential, jwt: this.jwts.sign(principal, FORWARDED_JWT_SECONDS, credential) };
  }

  private async requireInForce({ principal, iat }: Claims): Promise<void> {
    if (principal.kind === 'guest' && !this.settings.get(guestAccess)) throw unauthorized('Guest access is off');
    if (principal.kind !== 'build') return;
    const endedBefore = Date.now() - this.settings.get(buildTokenGraceSeconds) * 1000;
    // A token younger than the grace needs no question, so most builds never cause one.
    if (iat * 1000 > endedBefore) return;
    const { endTime } = await this.peers.call(workflowCalls.endOfBuild, { buildId: principal.buildId });
    if (endTime !== undefined && Date.parse(endTime) <= endedBefore)
      throw unauthorized(`The token of build ${principal.buildId} ended with the build`);
  }
}
