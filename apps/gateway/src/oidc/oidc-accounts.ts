import { Injectable } from '@nestjs/common';
import { forbidden, usernameSchema } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Counters, EventStore } from '@pawl/event-store';
import { accepted, Settings } from '@pawl/service-kit';
import { linkAccount, user } from '../users/user.decider';
import { BUILT_IN_ADMIN, Users } from '../users/users';
import { type UserRow, usersTable } from '../users/users.view';
import type { Profile } from './oidc-provider';
import { newUserRole, usernameClaim } from './settings';

/** Finds the user behind a provider's account, and links or creates one at the first sign-in. */
@Injectable()
export class OidcAccounts {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly counters: Counters,
    private readonly settings: Settings,
    private readonly users: Users,
  ) {}

  userOf({ claims, ...account }: Profile): Promise<UserRow> {
    return this.database.transaction(async () => {
      await this.database.lock(`account/${account.issuer}/${account.subject}`);
      const users = this.database.table(usersTable);
      const known = await users.findOne(account);
      if (known) return known;

      const email = verifiedEmail(claims);
      const invited = email === undefined ? undefined : await users.findOne({ email, subject: null }, { id: 'asc' });
      const { username, role } = invited ?? this.newcomer(claims);
      const taken = forbidden(
        `The name ${username} belongs to another user. If that is you, ask an administrator to give it your verified e-mail address.`,
      );
      if (username === BUILT_IN_ADMIN.username) throw taken;
      const outcome = await this.store.execute(user, username, (state) =>
        this.counters.supply('user', (nextUserId) =>
          linkAccount({ username, role, email, account, nextUserId }, state),
        ),
      );
      accepted(outcome, { 'name-taken': () => taken });
      return this.users.get(username);
    });
  }

  private newcomer(claims: Profile['claims']): Pick<UserRow, 'username' | 'role'> {
    const role = this.settings.get(newUserRole);
    if (role === 'refused')
      throw forbidden('No user has your verified e-mail address; ask an administrator to add you');
    const claim = this.settings.get(usernameClaim);
    const { data: username } = usernameSchema.safeParse(claims[claim] ?? verifiedEmail(claims));
    if (!username)
      throw forbidden(`The provider's claim "${claim}" is not a usable name; see PAWL_OIDC_USERNAME_CLAIM`);
    return { username, role };
  }
}

function verifiedEmail({ email, email_verified }: Profile['claims']): string | undefined {
  return typeof email === 'string' && email_verified === true ? email.toLowerCase() : undefined;
}
