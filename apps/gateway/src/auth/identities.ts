import { Injectable } from '@nestjs/common';
import type { Principal } from '@pawl/contracts';
import { Database, TransientError } from '@pawl/database';
import { tokensTable } from '../tokens/tokens.view';
import { BUILT_IN_ADMIN, Users } from '../users/users';
import { type CredentialRow, Credentials } from './credentials';

const LAST_USED_PRECISION_MS = 60_000;

/** Says whom a stored credential stands for at this moment. It remembers nothing. */
@Injectable()
export class Identities {
  constructor(
    private readonly database: Database,
    private readonly credentials: Credentials,
    private readonly users: Users,
  ) {}

  /** Gives undefined if the credential is unknown, revoked or expired, or its user is disabled. */
  async principalOf(fingerprint: string): Promise<Principal | undefined> {
    if (fingerprint === this.credentials.adminFingerprint) return this.ofUser(BUILT_IN_ADMIN.username);
    if (fingerprint === this.credentials.runnerFingerprint) return { kind: 'runner', name: 'deployed' };
    const credential = await this.credentials.findUnexpired(fingerprint);
    if (credential?.kind === 'token') return this.ofToken(credential);
    return credential?.kind === 'session' ? this.holderOf(credential) : undefined;
  }

  /** The user of a session or a link. */
  async holderOf({ parent, username = '' }: CredentialRow): Promise<Principal | undefined> {
    if (parent !== undefined && !(await this.principalOf(parent))) return undefined;
    return this.ofUser(username);
  }

  private async ofToken({ fingerprint, tokenId = 0, lastUsed }: CredentialRow): Promise<Principal | undefined> {
    const token = await this.database.table(tokensTable).findOne({ id: tokenId });
    if (!token) return undefined;
    if (lastUsed === undefined || Date.now() - Date.parse(lastUsed) > LAST_USED_PRECISION_MS)
      await this.credentials.table
        .update({ fingerprint }, { lastUsed: new Date().toISOString() })
        .catch((error: unknown) => {
          // A full disk must not keep readers out.
          if (!(error instanceof TransientError)) throw error;
        });
    switch (token.owner.kind) {
      case 'user':
        return this.ofUser(token.owner.username);
      case 'pipeline':
        return { kind: 'pipeline', pipelineId: token.owner.pipelineId, username: token.issuer };
      case 'runner':
        return { kind: 'runner', name: token.name };
    }
  }

  private async ofUser(username: string): Promise<Principal | undefined> {
    const user = await this.users.find(username);
    return user && !user.disabled ? { kind: 'user', userId: user.id, username, role: user.role } : undefined;
  }
}
