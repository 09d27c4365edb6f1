import type { UserEvent, UserResource } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

export interface UserRow extends UserResource {
  issuer?: string;
  subject?: string;
}

export const usersTable = defineTable<UserRow>({
  name: 'users',
  key: ['username'],
  columns: {
    id: 'integer',
    username: 'text',
    role: 'text',
    email: 'text',
    disabled: 'boolean',
    createTime: 'text',
    issuer: 'text',
    subject: 'text',
  },
  indexes: [['issuer', 'subject'], ['email']],
});

export const usersView = defineView<UserEvent>({
  name: 'users',
  tables: [usersTable],
  on: {
    UserCreated: ({ userId: id, username, role, email }, tables, { time }) =>
      tables.table(usersTable).insert({ id, username, role, email, disabled: false, createTime: time }),
    UserRoleChanged: ({ username, to }, tables) => tables.table(usersTable).update({ username }, { role: to }),
    UserEmailChanged: ({ username, email }, tables) => tables.table(usersTable).update({ username }, { email }),
    UserLinked: ({ username, account }, tables) => tables.table(usersTable).update({ username }, account),
    UserDisabled: ({ username }, tables) => tables.table(usersTable).update({ username }, { disabled: true }),
    UserEnabled: ({ username }, tables) => tables.table(usersTable).update({ username }, { disabled: false }),
  },
});
