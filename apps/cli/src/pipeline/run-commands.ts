import { printable } from '@pawl/config-schema';
import { buildApi, runApi, type RunResource } from '@pawl/contracts';
import { type Command, InvalidArgumentError } from 'commander';
import { asOfOption, id, jsonOption, wholeNumber } from '../support/arguments';
import { connect } from '../support/connect';
import { print, table } from '../support/output';
import { describeRun, fetchRun } from './run-status';

interface StatusOptions {
  wait?: boolean;
  asOf?: string;
  json?: boolean;
}

type Parameters = Record<string, string | Record<string, string>>;

interface StartOptions extends StatusOptions {
  from?: string;
  param?: Parameters;
  force?: string;
}

/** Reads `NAME=VALUE`, or `JOB.NAME=VALUE` for a parameter of a job. */
function parameter(text: string, earlier: Parameters = {}): Parameters {
  const [, job, name, value = ''] = /^(?:([^=.]+)\.)?([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('It must be NAME=VALUE or JOB.NAME=VALUE.');
  if (job === undefined) return { ...earlier, [name]: value };
  const ofJob = earlier[job];
  return { ...earlier, [job]: { ...(typeof ofJob === 'object' && ofJob), [name]: value } };
}

function withStartOptions(command: Command): Command {
  return command
    .option('-p, --param <name=value>', 'a parameter, or JOB.NAME=VALUE for one of a job; repeatable', parameter)
    .option('--force <reason>', 'let the first jobs ignore their freeze windows')
    .option('--wait', 'wait for the end of the run')
    .addOption(jsonOption());
}

const startBody = ({ param, force }: StartOptions): { force?: string; meta?: { parameters: Parameters } } => ({
  force,
  meta: param && { parameters: param },
});

/** Adds the subcommands that start, steer and show runs. */
export function addRunCommands(command: Command): void {
  const ofRun = (name: string, description: string): Command =>
    command.command(name).description(description).argument('<run>', "the run's id", id);

  withStartOptions(command.command('start'))
    .description('Start a run')
    .argument('<pipeline>', "the pipeline's id", id)
    .option('--from <start>', 'a trigger, a job or stage@NAME (default: ~commit, or ~pr with --pr)')
    .option('--sha <hash>', 'a commit other than the head')
    .option('--pr <number>', 'build this pull request', id)
    .action(async (pipelineId: number, options: StartOptions & { sha?: string; pr?: number }) => {
      const { sha, pr: prNum, from: startFrom = prNum ? '~pr' : '~commit' } = options;
      const body = { pipelineId, startFrom, sha, prNum, ...startBody(options) };
      await started(await connect().call(runApi.start, { body }), options);
    });

  withStartOptions(ofRun('restart', 'Run a job of an earlier run again, and what follows it; also a rollback'))
    .argument('[job]', 'where to start; by default where that run started')
    .option('--recorded-plan', "use that run's plan, though its templates' tags may have moved")
    .action(async (runId: number, job: string | undefined, options: StartOptions & { recordedPlan?: boolean }) => {
      const api = connect();
      const startFrom = job ?? (await api.call(runApi.get, { params: { id: runId } })).startFrom;
      const body = { parentEventId: runId, startFrom, recordedPlan: options.recordedPlan, ...startBody(options) };
      await started(await api.call(runApi.start, { body }), options);
    });

  ofRun('status', 'Show a run and its builds; exits 1 if it failed or was aborted')
    .option('--wait', 'wait for the end of the run')
    .addOption(asOfOption().conflicts('wait'))
    .addOption(jsonOption())
    .action(printStatus);

  for (const [name, endpoint, description] of [
    ['stop', runApi.stop, "Abort a run's builds and start no more"],
    ['approve', runApi.approve, "Let the run of a fork's pull request use the host executor"],
  ] as const) {
    ofRun(name, description)
      .addOption(jsonOption())
      .action(async (runId: number, options: StatusOptions) => {
        await connect().call(endpoint, { params: { id: runId } });
        const run = await fetchRun(connect(), runId);
        print(options, run, describeRun(run));
      });
  }

  ofRun('why', 'Say why a job started, what it waits for, or why it never will start')
    .argument('<job>', "the job's name")
    .addOption(jsonOption())
    .action(async (runId: number, job: string, options: StatusOptions) => {
      const why = await connect().call(runApi.why, { params: { id: runId, job } });
      const verdict = { started: 'started', waiting: 'is waiting', never: 'will not start' }[why.state];
      const details = why.details.map((line) => `  ${line}`);
      print(options, why, [`${job} ${verdict} in run ${runId}. ${why.summary}`, ...details].map(printable).join('\n'));
    });

  command
    .command('force')
    .description('Let a blocked or frozen build through the gate')
    .argument('<build>', "the build's id", id)
    .argument('<reason>', 'recorded with your name')
    .addOption(jsonOption())
    .action(async (buildId: number, reason: string, options: StatusOptions) => {
      const build = await connect().call(buildApi.force, { params: { id: buildId }, body: { reason } });
      print(options, build, `Build ${buildId} is ${build.status}`);
    });

  command
    .command('runs')
    .description("List a pipeline's newest runs")
    .argument('<pipeline>', "the pipeline's id", id)
    .option('--pr', 'those of pull requests instead')
    .option('--count <n>', 'how many', wholeNumber(1, 50), 20)
    .addOption(asOfOption())
    .addOption(jsonOption())
    .action(async (pipelineId: number, options: StatusOptions & { pr?: boolean; count: number }) => {
      const query = { count: options.count, type: options.pr ? ('pr' as const) : undefined };
      const runs = await connect()
        .asOf(options.asOf)
        .call(runApi.ofPipeline, { params: { id: pipelineId }, query });
      const rows = runs.map((run) => [
        run.id,
        run.status,
        run.startFrom,
        run.sha?.slice(0, 8),
        run.createTime,
        run.causeMessage,
      ]);
      print(options, runs, table([['RUN', 'STATUS', 'FROM', 'COMMIT', 'CREATED', 'CAUSE'], ...rows]));
    });
}

/** The server drops a parameter that the file does not declare, as Screwdriver does. A typing mistake should show. */
async function started({ id: runId, sha, meta }: RunResource, options: StartOptions): Promise<void> {
  const taken = (meta['parameters'] ?? {}) as Record<string, Record<string, unknown> | undefined>;
  const dropped = Object.entries(options.param ?? {}).flatMap(([name, value]) => {
    if (typeof value === 'string') return taken[name]?.['value'] === value ? [] : [name];
    return Object.keys(value).flatMap((inner) => (taken[name]?.[inner] ? [] : `${name}.${inner}`));
  });
  if (sha !== undefined && dropped.length > 0)
    console.error(`warning: the pipeline declares no parameter ${dropped.join(', ')}`);
  await printStatus(runId, options);
}

async function printStatus(runId: number, options: StatusOptions): Promise<void> {
  const run = await fetchRun(connect().asOf(options.asOf), runId, options.wait);
  print(options, run, describeRun(run));
  if (run.status === 'FAILURE' || run.status === 'ABORTED') process.exitCode = 1;
}
