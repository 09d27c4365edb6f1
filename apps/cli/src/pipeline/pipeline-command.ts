import { pipelineApi } from '@pawl/contracts';
import { Command } from 'commander';
import { type CredentialOptions, readCredential, withCredentialOptions } from '../source/credential-options';
import { id, jsonOption } from '../support/arguments';
import { connect } from '../support/connect';
import { print } from '../support/output';
import { type LogOptions, printLogs } from './print-logs';
import { addRunCommands } from './run-commands';

export function pipelineCommand(): Command {
  const command = new Command('pipeline').description('Work with the pipelines of the server at PAWL_URL');

  withCredentialOptions(command.command('create'))
    .description('Create a pipeline')
    .argument('<checkout-url>', 'a Git URL, with #branch unless it is the default one')
    .option('--private', 'let only those with a role in it read it')
    .addOption(jsonOption())
    .action(async (checkoutUrl: string, options: CredentialOptions & { json?: boolean; private?: boolean }) => {
      const credential = await readCredential(options);
      const pipeline = await connect().call(pipelineApi.create, {
        body: { checkoutUrl, credential, private: options.private },
      });
      print(options, pipeline, `Created pipeline ${pipeline.id} for ${pipeline.name}#${pipeline.scmRepo.branch}`);
    });

  addRunCommands(command);

  command
    .command('logs')
    .description("Print a build's log")
    .argument('<build>', "the build's id", id)
    .option('--step <name>', 'only this step')
    .option('-f, --follow', 'keep printing until the build ends')
    .addOption(jsonOption())
    .action((buildId: number, options: LogOptions) => printLogs(connect(), buildId, options));

  return command;
}
