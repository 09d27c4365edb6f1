import { Controller } from '@nestjs/common';
import {
  badRequest,
  conflict,
  directionOf,
  displayName,
  forbidden,
  gatewayCalls,
  notFound,
  pageOf,
  preferencesSchema,
  userApi as api,
  type UserResource,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Counters, EventStore } from '@pawl/event-store';
import { accepted, Answers, Handles, type Input, setLocation } from '@pawl/service-kit';
import { Authenticator } from '../auth/authenticator';
import { changeUser, createUser, replaceSettings, user } from './user.decider';
import { BUILT_IN_ADMIN, Users } from './users';
import { type UserRow, usersTable } from './users.view';

type Preferences = Record<string, unknown>;

@Controller()
export class UsersController {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly counters: Counters,
    private readonly authenticator: Authenticator,
    private readonly users: Users,
  ) {}

  @Handles(api.create)
  async create({ body, reply }: Input<typeof api.create>): Promise<UserResource> {
    const { username } = body;
    const taken = conflict(`User ${username} already exists`);
    if (username === BUILT_IN_ADMIN.username) throw taken;
    const outcome = await this.store.execute(user, username, (state) =>
      this.counters.supply('user', (nextUserId) => createUser({ ...body, nextUserId }, state)),
    );
    accepted(outcome, { 'name-taken': () => taken });
    setLocation(reply, username);
    return present(await this.users.get(username));
  }

  @Handles(api.list)
  async list({ query }: Input<typeof api.list>): Promise<UserResource[]> {
    const where = { username: { contains: query.search } };
    const rows = await this.database
      .table(usersTable)
      .find({ where, orderBy: { id: directionOf(query) }, ...pageOf(query) });
    return rows.map(present);
  }

  @Handles(api.get)
  async get({ params }: Input<typeof api.get>): Promise<UserResource> {
    return present(await this.users.get(params.username));
  }

  @Handles(api.update)
  async update({ params: { username }, body }: Input<typeof api.update>): Promise<UserResource> {
    if (username === BUILT_IN_ADMIN.username)
      throw forbidden('The built-in user admin cannot be changed; to end its token, set another PAWL_ADMIN_TOKEN');
    accepted(await this.store.execute(user, username, (state) => changeUser({ username, ...body }, state)), {
      'user-unknown': () => notFound(`User ${username} does not exist`),
    });
    await this.authenticator.outlastTrust();
    return present(await this.users.get(username));
  }

  @Handles(api.settings)
  async settings({ caller }: Input<typeof api.settings>): Promise<Preferences> {
    return (await this.store.load(user, displayName(caller))).state.settings;
  }

  @Handles(api.updateSettings)
  updateSettings({ caller, body }: Input<typeof api.updateSettings>): Promise<Preferences> {
    return this.changeSettings(displayName(caller), (current) => ({ ...current, ...body.settings }));
  }

  @Handles(api.resetSettings)
  resetSettings({ caller }: Input<typeof api.resetSettings>): Promise<Preferences> {
    return this.changeSettings(displayName(caller), () => ({}));
  }

  @Answers(gatewayCalls.findUser)
  async findUser({ username }: { username: string }): Promise<{ userId: number; username: string }> {
    return { userId: (await this.users.get(username)).id, username };
  }

  private async changeSettings(username: string, change: (current: Preferences) => Preferences): Promise<Preferences> {
    const { state } = await this.store.execute(user, username, (current) => {
      const { data: settings, error } = preferencesSchema.safeParse(change(current.settings));
      if (error) throw badRequest(`All settings together ${error.issues[0]?.message}`);
      return replaceSettings({ username, settings }, current);
    });
    return state.settings;
  }
}

function present({ id, username, role, email, disabled, createTime }: UserRow): UserResource {
  return { id, username, role, email, disabled, createTime };
}
