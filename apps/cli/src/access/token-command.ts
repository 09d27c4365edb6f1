import {
  type IssuedToken,
  type NewToken,
  pipelineTokenApi,
  runnerTokenApi,
  tokenApi,
  type TokenResource,
} from '@pawl/contracts';
import { Command, Option } from 'commander';
import { id, jsonOption, wholeNumber } from '../support/arguments';
import { connect } from '../support/connect';
import { print, table } from '../support/output';

const DAY_MS = 86_400_000;

interface Options {
  user?: string;
  pipeline?: number;
  runner?: boolean;
  json?: boolean;
}

const pipelineOption = (): Option => new Option('--pipeline <id>', 'of this pipeline').argParser(id);

function withOwnerOptions(command: Command): Command {
  return command
    .addOption(new Option('--user <name>', 'of this user').conflicts(['pipeline', 'runner']))
    .addOption(pipelineOption().conflicts('runner'))
    .option('--runner', 'of runners')
    .addOption(jsonOption());
}

export function tokenCommand(): Command {
  const command = new Command('token').description('Manage API tokens; your own, unless an option says whose');

  withOwnerOptions(command.command('create'))
    .description('Create a token and print its value, which cannot be shown again')
    .argument('<name>')
    .option('--description <text>', 'what it is for')
    .option('--days <number>', 'when it expires; without it, never', wholeNumber(1, 3650))
    .action(async (name: string, options: Options & { description?: string; days?: number }) => {
      const expiresAt = options.days ? new Date(Date.now() + options.days * DAY_MS).toISOString() : undefined;
      const token = await create(options, { name, description: options.description, expiresAt });
      print(options, token, token.value);
    });

  withOwnerOptions(command.command('list'))
    .description('List tokens')
    .action(async (options: Options) => {
      const tokens = await list(options);
      const rows = tokens.map((token) => [token.id, token.name, token.lastUsed || 'never', token.expiresAt ?? 'never']);
      print(options, tokens, table([['ID', 'NAME', 'LAST USED', 'EXPIRES'], ...rows]));
    });

  command
    .command('refresh')
    .description('Give a token a new value, print it, and end the old one')
    .argument('<token>', "the token's id", id)
    .addOption(pipelineOption())
    .addOption(jsonOption())
    .action(async (tokenId: number, options: Options) => {
      const token = await (options.pipeline
        ? connect().call(pipelineTokenApi.refresh, { params: { id: options.pipeline, tokenId } })
        : connect().call(tokenApi.refresh, { params: { id: tokenId } }));
      print(options, token, token.value);
    });

  command
    .command('revoke')
    .description('End a token and all that was made with it; an administrator may name any token')
    .argument('<token>', "the token's id", id)
    .addOption(pipelineOption())
    .action(async (tokenId: number, { pipeline }: Options) => {
      await (pipeline
        ? connect().call(pipelineTokenApi.revoke, { params: { id: pipeline, tokenId } })
        : connect().call(tokenApi.revoke, { params: { id: tokenId } }));
      console.log(`Revoked token ${tokenId}`);
    });

  return command;
}

function create({ user, pipeline, runner }: Options, body: NewToken): Promise<IssuedToken> {
  const api = connect();
  if (user !== undefined) return api.call(tokenApi.createForUser, { params: { username: user }, body });
  if (pipeline) return api.call(pipelineTokenApi.create, { params: { id: pipeline }, body });
  return api.call(runner ? runnerTokenApi.create : tokenApi.create, { body });
}

function list({ user, pipeline, runner }: Options): Promise<TokenResource[]> {
  const api = connect();
  if (user !== undefined) return api.call(tokenApi.ofUser, { params: { username: user } });
  if (pipeline) return api.call(pipelineTokenApi.list, { params: { id: pipeline } });
  return api.call(runner ? runnerTokenApi.list : tokenApi.list, {});
}
