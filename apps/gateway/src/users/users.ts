import { Injectable } from '@nestjs/common';
import { found } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { type UserRow, usersTable } from './users.view';

/** The holder of PAWL_ADMIN_TOKEN. It exists without an event and cannot be changed, so nobody can be locked out. */
export const BUILT_IN_ADMIN: UserRow = { id: 0, username: 'admin', role: 'admin', disabled: false };

@Injectable()
export class Users {
  constructor(private readonly database: Database) {}

  async find(username: string): Promise<UserRow | undefined> {
    if (username === BUILT_IN_ADMIN.username) return BUILT_IN_ADMIN;
    return this.database.table(usersTable).findOne({ username });
  }

  async get(username: string): Promise<UserRow> {
    return found(await this.find(username), `User ${username} does not exist`);
  }
}
