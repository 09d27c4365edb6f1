import { pipelineApi, runApi } from '@pawl/contracts';
import { Command } from 'commander';
import { type CredentialOptions, readCredential, withCredentialOptions } from '../source/credential-options';
import { id, jsonOption } from '../support/arguments';
import { connect } from '../support/connect';
import { print } from '../support/output';
import { type LogOptions, printLogs } from './print-logs';
import { describeRun, fetchRun } from './run-status';

interface StatusOptions {
  wait?: boolean;
  json?: boolean;
}

export function pipelineCommand(): Command {
  const command = new Command('pipeline').description('Work with the pipelines of the server at PAWL_URL');

  withCredentialOptions(command.command('create'))
    .description('Create a pipeline')
    .argument('<checkout-url>', 'a Git URL, with #branch unless it is the default one')
    .addOption(jsonOption())
    .action(async (checkoutUrl: string, options: CredentialOptions & { json?: boolean }) => {
      const credential = await readCredential(options);
      const pipeline = await connect().call(pipelineApi.create, { body: { checkoutUrl, credential } });
      print(options, pipeline, `Created pipeline ${pipeline.id} for ${pipeline.name}#${pipeline.scmRepo.branch}`);
    });

  command
    .command('start')
    .description('Start a run')
    .argument('<pipeline>', "the pipeline's id", id)
    .option('--from <start>', 'a trigger or a job', '~commit')
    .option('--wait', 'wait for the end of the run')
    .addOption(jsonOption())
    .action(async (pipelineId: number, options: StatusOptions & { from: string }) => {
      const run = await connect().call(runApi.start, { body: { pipelineId, startFrom: options.from } });
      await printStatus(run.id, options);
    });

  command
    .command('status')
    .description('Show a run and its builds; exits 1 if it failed or was aborted')
    .argument('<run>', "the run's id", id)
    .option('--wait', 'wait for the end of the run')
    .addOption(jsonOption())
    .action(printStatus);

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

async function printStatus(runId: number, options: StatusOptions): Promise<void> {
  const run = await fetchRun(connect(), runId, options.wait);
  print(options, run, describeRun(run));
  if (run.status === 'FAILURE' || run.status === 'ABORTED') process.exitCode = 1;
}
