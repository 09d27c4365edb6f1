import type { TokenChanges, TokenEvent, TokenIssued, TokenOwner } from '@pawl/contracts';
import { accept, type Aggregate, type Decision, type Refusal, refuse } from '@pawl/decider';

/** The tokens of one owner, by id. They share a stream because their names must differ. */
export type TokenRing = ReadonlyMap<number, Pick<TokenIssued, 'owner' | 'name' | 'description'>>;

export type TokenRefusal = Refusal<'token-unknown'> | Refusal<'name-taken', { name: string }>;

export function ringIdOf(owner: TokenOwner): string {
  if (owner.kind === 'runner') return 'runners';
  return owner.kind === 'user' ? `user:${owner.username}` : `pipeline:${owner.pipelineId}`;
}

export const tokenRing: Aggregate<TokenRing, TokenEvent> = {
  category: 'tokens',
  initial: new Map(),
  evolve(ring, event) {
    switch (event.type) {
      case 'TokenIssued':
      case 'TokenDescribed':
        return new Map(ring).set(event.tokenId, event);
      case 'TokenRefreshed':
        return ring;
      case 'TokenRevoked':
        return new Map([...ring].filter(([id]) => id !== event.tokenId));
    }
  },
};

const hasName = (ring: TokenRing, name: string): boolean => [...ring.values()].some((token) => token.name === name);

export function issueToken(
  { nextTokenId, ...token }: Omit<TokenIssued, 'type' | 'tokenId'> & { nextTokenId: () => number },
  ring: TokenRing,
): Decision<TokenEvent, TokenRefusal> {
  if (hasName(ring, token.name)) return refuse('name-taken', { name: token.name });
  return accept({ type: 'TokenIssued', tokenId: nextTokenId(), ...token });
}

export function describeToken(
  { tokenId, ...changes }: TokenChanges & { tokenId: number },
  ring: TokenRing,
): Decision<TokenEvent, TokenRefusal> {
  const token = ring.get(tokenId);
  if (!token) return refuse('token-unknown');
  const { name = token.name, description = token.description } = changes;
  if (name !== token.name && hasName(ring, name)) return refuse('name-taken', { name });
  if (name === token.name && description === token.description) return accept();
  return accept({ type: 'TokenDescribed', tokenId, owner: token.owner, name, description });
}

export function refreshToken({ tokenId }: { tokenId: number }, ring: TokenRing): Decision<TokenEvent, TokenRefusal> {
  const token = ring.get(tokenId);
  return token ? accept({ type: 'TokenRefreshed', tokenId, owner: token.owner }) : refuse('token-unknown');
}

/** Without an id, all of them. */
export function revokeTokens({ tokenId }: { tokenId?: number }, ring: TokenRing): Decision<TokenEvent, TokenRefusal> {
  if (tokenId !== undefined && !ring.has(tokenId)) return refuse('token-unknown');
  const tokens = [...ring].filter(([id]) => id === (tokenId ?? id));
  return accept(...tokens.map(([id, { owner }]) => ({ type: 'TokenRevoked' as const, tokenId: id, owner })));
}
