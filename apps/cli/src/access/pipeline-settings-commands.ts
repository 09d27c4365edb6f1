import { jobApi, pipelineApi, type PipelineResource } from '@pawl/contracts';
import { type Command, Option } from 'commander';
import { asOfOption, id, jsonOption } from '../support/arguments';
import { connect } from '../support/connect';
import { print, table } from '../support/output';
import { UsageError } from '../support/run-program';

interface SetOptions {
  private?: boolean;
  public?: boolean;
  checkoutUrl?: string;
  json?: boolean;
}

function rowOf({ id: pipelineId, name, scmRepo, state }: PipelineResource): (string | number)[] {
  return [pipelineId, name, scmRepo.branch, scmRepo.private ? 'private' : 'public', state.toLowerCase()];
}

const describe = (pipelines: PipelineResource[]): string =>
  table([['ID', 'NAME', 'BRANCH', 'VISIBILITY', 'STATE'], ...pipelines.map(rowOf)]);

/** Adds to `pawl pipeline` the commands about pipelines themselves, as opposed to their runs. */
export function withSettingsCommands(command: Command): Command {
  command
    .command('list')
    .description('List the pipelines that you may read')
    .option('--search <text>', 'only those with this in their name')
    .addOption(asOfOption())
    .addOption(jsonOption())
    .action(async (options: { search?: string; asOf?: string; json?: boolean }) => {
      const pipelines = await connect()
        .asOf(options.asOf)
        .call(pipelineApi.list, {
          query: { search: options.search, sort: 'ascending' },
        });
      print(options, pipelines, describe(pipelines));
    });

  command
    .command('set')
    .description('Change who sees a pipeline, or what it follows')
    .argument('<pipeline>', "the pipeline's id", id)
    .addOption(new Option('--private', 'only for users with a role in it').conflicts('public'))
    .option('--public', 'for everyone who is signed in')
    .option('--checkout-url <url>', 'another repository or branch')
    .addOption(jsonOption())
    .action(async (pipelineId: number, options: SetOptions) => {
      const body = { private: options.public ? false : options.private, checkoutUrl: options.checkoutUrl };
      if (body.private === undefined && !body.checkoutUrl)
        throw new UsageError('Give --private, --public or --checkout-url.');
      const pipeline = await connect().call(pipelineApi.update, { params: { id: pipelineId }, body });
      print(options, pipeline, describe([pipeline]));
    });

  for (const name of ['disable', 'enable']) {
    command
      .command(name)
      .description(`${name === 'enable' ? 'Let' : 'Do not let'} a pipeline, or one of its jobs, start`)
      .argument('<pipeline>', "the pipeline's id", id)
      .argument('[job]', "a job's name")
      .option('--reason <text>', 'why; it is shown with your name')
      .action((pipelineId: number, job: string | undefined, { reason }: { reason?: string }) =>
        job === undefined
          ? switchPipeline(pipelineId, name === 'enable', reason)
          : switchJob(pipelineId, job, name === 'enable', reason),
      );
  }

  command
    .command('sync')
    .description("Read the pipeline's file again from the head of its branch")
    .argument('<pipeline>', "the pipeline's id", id)
    .action(async (pipelineId: number) => {
      await connect().call(pipelineApi.sync, { params: { id: pipelineId } });
      console.log(`Synced pipeline ${pipelineId}`);
    });

  command
    .command('delete')
    .description('Delete a pipeline with its secrets and tokens; its events stay in the log')
    .argument('<pipeline>', "the pipeline's id", id)
    .action(async (pipelineId: number) => {
      await connect().call(pipelineApi.remove, { params: { id: pipelineId } });
      console.log(`Deleted pipeline ${pipelineId}`);
    });

  return command;
}

async function switchPipeline(pipelineId: number, enabled: boolean, stateChangeMessage?: string): Promise<void> {
  const { state } = await connect().call(pipelineApi.update, {
    params: { id: pipelineId },
    body: { state: enabled ? 'ACTIVE' : 'DISABLED', stateChangeMessage },
  });
  console.log(`Pipeline ${pipelineId} is ${state.toLowerCase()}`);
}

async function switchJob(pipelineId: number, jobName: string, enabled: boolean, reason?: string): Promise<void> {
  const api = connect();
  const [job] = await api.call(jobApi.ofPipeline, { params: { id: pipelineId }, query: { jobName } });
  if (!job) throw new Error(`Pipeline ${pipelineId} has no job ${jobName}.`);
  const { state } = await api.call(jobApi.update, {
    params: job,
    body: { state: enabled ? 'ENABLED' : 'DISABLED', stateChangeMessage: reason },
  });
  console.log(`Job ${jobName} is ${state.toLowerCase()}`);
}
