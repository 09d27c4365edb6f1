import type { TokenEvent, TokenOwner } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';
import { ringIdOf } from './token-ring.decider';

export interface TokenRow {
  id: number;
  ring: string;
  owner: TokenOwner;
  name: string;
  description?: string;
  issuer: string;
  expiresAt?: string;
}

export const tokensTable = defineTable<TokenRow>({
  name: 'tokens',
  key: ['id'],
  columns: {
    id: 'integer',
    ring: 'text',
    owner: 'json',
    name: 'text',
    description: 'text',
    issuer: 'text',
    expiresAt: 'text',
  },
  indexes: [['ring']],
});

export const tokensView = defineView<TokenEvent>({
  name: 'tokens',
  tables: [tokensTable],
  on: {
    TokenIssued: ({ tokenId: id, owner, name, description, issuer, expiresAt }, tables) =>
      tables.table(tokensTable).insert({ id, ring: ringIdOf(owner), owner, name, description, issuer, expiresAt }),
    TokenDescribed: ({ tokenId: id, name, description }, tables) =>
      tables.table(tokensTable).update({ id }, { name, description }),
    TokenRevoked: ({ tokenId: id }, tables) => tables.table(tokensTable).delete({ id }),
  },
});
