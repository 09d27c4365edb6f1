import { sourceApi, type SourceResource } from '@pawl/contracts';
import { Command, Option } from 'commander';
import { id, jsonOption, wholeNumber } from '../support/arguments';
import { connect } from '../support/connect';
import { print, table } from '../support/output';
import { UsageError } from '../support/run-program';
import { type CredentialOptions, readCredential, withCredentialOptions } from './credential-options';

interface Output {
  json?: boolean;
}

export function sourceCommand(): Command {
  const command = new Command('source').description(
    'Connect a pipeline to its repository: credential, webhook and polling',
  );
  const subcommand = (name: string, description: string): Command =>
    command.command(name).description(description).argument('<pipeline>', "the pipeline's id", id);

  subcommand('show', "Show the webhook's address and secret, the kind of credential, and polling")
    .addOption(jsonOption())
    .action(async (pipeline: number, options: Output) => {
      const source = await connect().call(sourceApi.get, { params: { id: pipeline } });
      print(options, source, describe(source));
    });

  withCredentialOptions(subcommand('credential', 'Store or remove the credential of a private repository'))
    .addOption(new Option('--remove', 'forget the credential').conflicts(['passwordStdin', 'sshKey']))
    .action(async (pipeline: number, options: CredentialOptions & { remove?: boolean }) => {
      const params = { id: pipeline };
      const body = await readCredential(options);
      if (body) await connect().call(sourceApi.setCredential, { params, body });
      else if (options.remove) await connect().call(sourceApi.removeCredential, { params });
      else throw new UsageError('give --password-stdin, --ssh-key or --remove');
      console.log(`${body ? 'Stored' : 'Removed'} the credential of pipeline ${pipeline}`);
    });

  subcommand('poll', 'Look for new commits and tags at an interval')
    .argument('<seconds>', 'the interval; 0 turns polling off', wholeNumber(0, 86_400))
    .action(async (pipeline: number, seconds: number) => {
      await connect().call(sourceApi.setPolling, { params: { id: pipeline }, body: { seconds } });
      console.log(`Pipeline ${pipeline} ${seconds > 0 ? `polls every ${seconds} s` : 'does not poll'}`);
    });

  subcommand('register', 'Register the webhook at the host, with the token of PAWL_GIT_HOSTS').action(
    async (pipeline: number) => {
      await connect().call(sourceApi.registerWebhooks, { params: { id: pipeline } });
      console.log(`Registered the webhook of pipeline ${pipeline}`);
    },
  );

  subcommand('rotate', "Replace the webhook's secret")
    .addOption(jsonOption())
    .action(async (pipeline: number, options: Output) => {
      const source = await connect().call(sourceApi.rotateWebhookSecret, { params: { id: pipeline } });
      print(options, source, describe(source));
    });

  subcommand('events', 'List what the host has reported, and what came of it')
    .option('--page <number>', 'an older page of 50', wholeNumber(1))
    .addOption(jsonOption())
    .action(async (pipeline: number, options: Output & { page?: number }) => {
      const events = await connect().call(sourceApi.events, {
        params: { id: pipeline },
        query: { page: options.page },
      });
      const rows = events.map(({ time, summary, runIds, reason }) => [
        time,
        summary,
        reason ?? `run ${runIds.join(', ')}`,
      ]);
      print(options, events, rows.length > 0 ? table(rows) : 'The host has reported nothing.');
    });

  return command;
}

function describe({ credential, polling, webhook }: SourceResource): string {
  return table([
    ['Webhook URL', webhook.url],
    ['Webhook secret', webhook.secret],
    ...webhook.registrations.map(({ repository, problem }) => [
      problem ? 'Not registered' : 'Registered at',
      problem ? `${repository}: ${problem}` : repository,
    ]),
    ['Credential', credential ?? 'none'],
    ['Polling', polling ? `every ${polling.seconds} s${polling.problem ? `. ${polling.problem}` : ''}` : 'off'],
  ]);
}
