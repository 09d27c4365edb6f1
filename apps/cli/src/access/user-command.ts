import { authApi, CLUSTER_ROLES, type ClusterRole, userApi, type UserResource } from '@pawl/contracts';
import { Command, Option } from 'commander';
import { jsonOption, wholeNumber } from '../support/arguments';
import { connect } from '../support/connect';
import { print, table } from '../support/output';
import { UsageError } from '../support/run-program';

interface UserOptions {
  role?: ClusterRole;
  email?: string;
  json?: boolean;
}

const roleOption = (): Option => new Option('--role <role>', 'the role across all pipelines').choices(CLUSTER_ROLES);
const emailOption = (): Option =>
  new Option('--email <address>', 'the address by which an OpenID Connect sign-in finds the user');

const describe = ({ username, role, disabled }: UserResource): string =>
  `${username} (${role}${disabled ? ', disabled' : ''})`;

export function userCommand(): Command {
  const command = new Command('user').description('Manage users');

  command
    .command('whoami')
    .description('Say whom PAWL_TOKEN stands for; exits 1 if nobody')
    .addOption(jsonOption())
    .action(async (options: UserOptions) => {
      const me = await connect().call(authApi.whoAmI, {});
      const name =
        me.kind === 'user' ? `${me.username} (${me.role})` : `${me.kind} ${me.buildId ?? me.pipelineId ?? ''}`;
      print(options, me, name.trim());
      if (me.kind === 'anonymous') process.exitCode = 1;
    });

  command
    .command('add')
    .description('Create a user, by default a member')
    .argument('<name>')
    .addOption(roleOption())
    .addOption(emailOption())
    .addOption(jsonOption())
    .action(async (username: string, { role, email, json }: UserOptions) => {
      const user = await connect().call(userApi.create, { body: { username, role, email } });
      print({ json }, user, `Created ${describe(user)}`);
    });

  command
    .command('list')
    .description('List users')
    .addOption(jsonOption())
    .action(async (options: UserOptions) => {
      const users = await connect().call(userApi.list, { query: { sort: 'ascending' } });
      const rows = users.map((user) => [user.username, user.role, user.disabled ? 'disabled' : 'enabled', user.email]);
      print(options, users, table([['NAME', 'ROLE', 'STATE', 'EMAIL'], ...rows]));
    });

  command
    .command('set')
    .description("Change a user's role or e-mail address")
    .argument('<name>')
    .addOption(roleOption())
    .addOption(emailOption())
    .addOption(jsonOption())
    .action((username: string, { role, email, json }: UserOptions) => {
      if (!role && !email) throw new UsageError('Give --role or --email.');
      return update(username, { role, email }, { json });
    });

  for (const [name, description] of [
    ['disable', "Refuse a user's tokens and sign-ins"],
    ['enable', 'Let a disabled user in again'],
  ] as const) {
    command
      .command(name)
      .description(description)
      .argument('<name>')
      .addOption(jsonOption())
      .action((username: string, options: UserOptions) => update(username, { disabled: name === 'disable' }, options));
  }

  command
    .command('link')
    .description('Print a link that signs a user in to the web app once')
    .argument('[name]', 'yourself unless given')
    .option('--redirect <path>', 'the page that it leads to', '/')
    .option('--minutes <number>', 'how long it stays valid', wholeNumber(1, 10_080), 60)
    .addOption(jsonOption())
    .action(async (username: string | undefined, options: { redirect: string; minutes: number; json?: boolean }) => {
      const body = { username, redirect: options.redirect, lifetimeSeconds: options.minutes * 60 };
      const link = await connect().call(authApi.createLink, { body });
      print(options, link, link.url);
    });

  return command;
}

async function update(
  username: string,
  body: { role?: ClusterRole; email?: string; disabled?: boolean },
  options: { json?: boolean },
): Promise<void> {
  const user = await connect().call(userApi.update, { params: { username }, body });
  print(options, user, describe(user));
}
