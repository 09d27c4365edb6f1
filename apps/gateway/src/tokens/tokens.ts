import { Injectable } from '@nestjs/common';
import {
  badRequest,
  conflict,
  displayName,
  found,
  type IssuedToken,
  type NewToken,
  notFound,
  type Principal,
  type TokenChanges,
  type TokenEvent,
  type TokenOwner,
  type TokenResource,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import type { Decision } from '@pawl/decider';
import { Counters, EventStore } from '@pawl/event-store';
import { accepted } from '@pawl/service-kit';
import { Authenticator } from '../auth/authenticator';
import { Credentials } from '../auth/credentials';
import { Users } from '../users/users';
import {
  describeToken,
  issueToken,
  refreshToken,
  revokeTokens,
  ringIdOf,
  type TokenRefusal,
  type TokenRing,
  tokenRing,
} from './token-ring.decider';
import { type TokenRow, tokensTable } from './tokens.view';

const MISSING = 'Token does not exist.';

type TokenDecision = Decision<TokenEvent, TokenRefusal>;

/** The API tokens of users, pipelines and runners. An event and its credential change in one transaction. */
@Injectable()
export class Tokens {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly counters: Counters,
    private readonly credentials: Credentials,
    private readonly authenticator: Authenticator,
    private readonly users: Users,
  ) {}

  async get(id: number): Promise<TokenRow> {
    return found(await this.database.table(tokensTable).findOne({ id }), MISSING);
  }

  async list(owner: TokenOwner): Promise<TokenResource[]> {
    const where = { ring: ringIdOf(owner) };
    return this.withUse(await this.database.table(tokensTable).find({ where, orderBy: { id: 'desc' } }));
  }

  async issue(owner: TokenOwner, token: NewToken, issuer: Principal): Promise<IssuedToken> {
    const expiresAt = token.expiresAt === undefined ? undefined : Date.parse(token.expiresAt);
    if (expiresAt !== undefined && expiresAt <= Date.now()) throw badRequest('"expiresAt" must be in the future');
    const command = { ...token, owner, issuer: displayName(issuer) };
    return this.database.transaction(async () => {
      const [tokenId = 0] = await this.execute(owner, (ring) =>
        this.counters.supply('token', (nextTokenId) => issueToken({ ...command, nextTokenId }, ring)),
      );
      const value = await this.credentials.issue({ kind: 'token', tokenId, expiresAt });
      return { ...(await this.present(tokenId)), value };
    });
  }

  async describe(owner: TokenOwner, tokenId: number, changes: TokenChanges): Promise<TokenResource> {
    await this.execute(owner, (ring) => describeToken({ tokenId, ...changes }, ring));
    return this.present(tokenId);
  }

  /**
   * All that was made with the old value ends, except the `session` that asks. Its page would otherwise give way to
   * the one for signing in before the new value could be read.
   */
  async refresh(owner: TokenOwner, tokenId: number, session?: string): Promise<IssuedToken> {
    const token = await this.database.transaction(async () => {
      await this.execute(owner, (ring) => refreshToken({ tokenId }, ring));
      const { fingerprint, lastUsed, expiresAt } = (await this.credentials.table.findOne({ tokenId })) ?? {};
      if (expiresAt !== undefined && expiresAt <= Date.now())
        throw conflict('The token has expired, and so would a new value; revoke it and create another');
      await this.credentials.table.delete({ tokenId });
      const value = await this.credentials.issue({ kind: 'token', tokenId, lastUsed, expiresAt });
      if (session && fingerprint)
        await this.credentials.table.update(
          { fingerprint: session, parent: fingerprint },
          { parent: this.credentials.fingerprintOf(value) },
        );
      return { ...(await this.present(tokenId)), value };
    });
    await this.authenticator.outlastTrust();
    return token;
  }

  /** Without an id, all of the owner's. */
  async revoke(owner: TokenOwner, tokenId?: number): Promise<void> {
    const revoked = await this.database.transaction(async () => {
      const ids = await this.execute(owner, (ring) => revokeTokens({ tokenId }, ring));
      return this.credentials.table.delete({ tokenId: { in: ids } });
    });
    if (revoked > 0) await this.authenticator.outlastTrust();
  }

  /** Gives the ids of the tokens that changed. */
  private async execute(
    owner: TokenOwner,
    decide: (ring: TokenRing) => TokenDecision | Promise<TokenDecision>,
  ): Promise<number[]> {
    const { events } = accepted(await this.store.execute(tokenRing, ringIdOf(owner), decide), {
      'token-unknown': () => notFound(MISSING),
      'name-taken': ({ name }) => conflict(`Token ${owner.kind === 'user' ? 'with name ' : ''}${name} already exists`),
    });
    return events.map(({ tokenId }) => tokenId);
  }

  private async present(id: number): Promise<TokenResource> {
    const row = await this.get(id);
    const { owner } = row;
    const [token] = await this.withUse([row]);
    return {
      ...(token as TokenResource),
      userId: owner.kind === 'user' ? (await this.users.get(owner.username)).id : undefined,
      pipelineId: owner.kind === 'pipeline' ? owner.pipelineId : undefined,
    };
  }

  private async withUse(rows: TokenRow[]): Promise<TokenResource[]> {
    const credentials = await this.credentials.table.find({ where: { tokenId: { in: rows.map(({ id }) => id) } } });
    const uses = new Map(credentials.map(({ tokenId, lastUsed }) => [tokenId, lastUsed]));
    return rows.map(({ id, name, description, expiresAt }) => ({
      id,
      name,
      description,
      lastUsed: uses.get(id) ?? '',
      expiresAt,
    }));
  }
}
