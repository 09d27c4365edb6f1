import type { TokenEvent } from '@pawl/contracts';
import { specify } from '@pawl/decider';
import { describeToken, issueToken, refreshToken, revokeTokens, tokenRing } from './token-ring.decider';

const given = specify(tokenRing);
const details = (name) => ({ owner: { kind: 'runner' as const }, name, issuer: 'admin' });
const issued = (tokenId, name): TokenEvent => ({ type: 'TokenIssued', tokenId, ...details(name) });
const revoked = (tokenId): TokenEvent => ({ type: 'TokenRevoked', tokenId, owner: { kind: 'runner' } });

it("keeps the names of an owner's tokens apart", () => {
  const ring = given([issued(1, 'a'), issued(2, 'b')]);
  ring.when(issueToken, { ...details('a'), nextTokenId: () => 3 }).thenRefused('name-taken', { name: 'a' });
  ring.when(describeToken, { tokenId: 2, name: 'a' }).thenRefused('name-taken', { name: 'a' });
  ring.when(describeToken, { tokenId: 2, name: 'b' }).thenNothing();
});

it('frees the name of a revoked token, and never revives the token', () => {
  const ring = given([issued(1, 'a'), revoked(1)]);
  ring.when(issueToken, { ...details('a'), nextTokenId: () => 2 }).thenEvents(issued(2, 'a'));
  ring.when(refreshToken, { tokenId: 1 }).thenRefused('token-unknown');
});

it('revokes one token, or all that are left', () => {
  const ring = given([issued(1, 'a'), issued(2, 'b'), issued(3, 'c'), revoked(2)]);
  ring.when(revokeTokens, { tokenId: 3 }).thenEvents(revoked(3));
  ring.when(revokeTokens, {}).thenEvents(revoked(1), revoked(3));
  ring.when(revokeTokens, { tokenId: 9 }).thenRefused('token-unknown');
});
