import type { ClusterRole } from '../principal';

/** An account at an OpenID Connect provider. */
export interface ExternalAccount {
  issuer: string;
  subject: string;
}

/** A user is never deleted, so a name in the log means one person for good. */
export type UserEvent =
  | { type: 'UserCreated'; userId: number; username: string; role: ClusterRole; email?: string }
  | { type: 'UserRoleChanged'; username: string; from: ClusterRole; to: ClusterRole }
  | { type: 'UserEmailChanged'; username: string; email: string }
  | { type: 'UserLinked'; username: string; account: ExternalAccount }
  | { type: 'UserDisabled'; username: string }
  | { type: 'UserEnabled'; username: string }
  | { type: 'UserSettingsChanged'; username: string; settings: Record<string, unknown> };

export type TokenOwner =
  { kind: 'user'; username: string } | { kind: 'pipeline'; pipelineId: number } | { kind: 'runner' };

export interface TokenIssued {
  type: 'TokenIssued';
  tokenId: number;
  owner: TokenOwner;
  name: string;
  description?: string;
  issuer: string;
  expiresAt?: string;
}

/** They hold neither a token nor its hash. */
export type TokenEvent =
  | TokenIssued
  | { type: 'TokenDescribed'; tokenId: number; owner: TokenOwner; name: string; description?: string }
  | { type: 'TokenRefreshed'; tokenId: number; owner: TokenOwner }
  | { type: 'TokenRevoked'; tokenId: number; owner: TokenOwner };

export type SignInMethod = 'oidc' | 'token' | 'link';

export type SessionEvent =
  | { type: 'SignInLinkIssued'; username: string; expiresAt: string }
  | { type: 'UserSignedIn'; username: string; method: SignInMethod }
  | { type: 'UserSignedOut'; username: string };
