import { Command } from 'commander';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { cacheDirectory } from '../runner/cache-directory';
import { chooseExecutor } from '../runner/choose-executor';
import { type ExecutorChoice, executorOption } from '../runner/executor-option';
import { duration, table } from '../support/output';
import { onBrokenOutput } from '../support/run-program';
import { compileLocally } from '../validate/compile-locally';
import { LocalRun } from './local-run';
import { openWorkingTree } from './working-tree';

interface RunOptions {
  event: string;
  job?: string;
  templates?: string;
  executor: ExecutorChoice;
}

export function runCommand(): Command {
  return new Command('run')
    .description("Run the working tree's pipeline, with no server")
    .argument('[file]', "the pipeline's file (default: screwdriver.yaml, or else .cnb.yml)")
    .option('--event <name>', 'the trigger or event to start from, such as pr or tag_push:v1', 'commit')
    .option('--job <name>', 'start from this job instead')
    .option('--templates <dir>', 'a folder of templates')
    .addOption(executorOption())
    .action(run);
}

async function run(named: string | undefined, options: RunOptions): Promise<void> {
  const file = named ?? ['screwdriver.yaml', '.cnb.yml'].find((name) => existsSync(name)) ?? 'screwdriver.yaml';
  const { plan } = await compileLocally(file, options);

  const interrupt = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => interrupt.abort());
  onBrokenOutput(() => interrupt.abort());
  const startFrom = options.job ?? `~${options.event.replace(/^~/, '')}`;
  const tree = await openWorkingTree(path.dirname(path.resolve(file)));
  const executor = await chooseExecutor(options.executor, cacheDirectory('run'));
  const { status, builds, notes } = await new LocalRun(plan, tree, executor, interrupt.signal).run(startFrom);
  if (builds.length === 0) throw new Error(`No job of ${file} starts from ${startFrom}.`);

  const idle = plan.jobs.filter(({ name }) => !builds.some(({ job }) => job === name));
  const rows = [
    ...builds.map((build) => [build.job, build.status, duration(build.milliseconds), build.message]),
    ...idle.map(({ name }) => [name, 'not run']),
  ];
  console.log(`\n${table([['JOB', 'STATUS', 'TIME', ''], ...rows])}\n\n${[...notes, status].join('\n')}`);
  if (status !== 'SUCCESS') process.exitCode = 1;
}
