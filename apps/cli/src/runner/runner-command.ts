import { installToolkit } from '@pawl/executors';
import { Command, Option } from 'commander';
import { hostname } from 'node:os';
import { wholeNumber } from '../support/arguments';
import { distDirectory } from '../support/installed-files';
import { keepHeapSmall } from '../support/keep-heap-small';
import { type ExecutorChoice, executorOption } from './executor-option';

export interface RunnerCommandOptions {
  name: string;
  executor: ExecutorChoice;
  concurrency: number;
  tag: string[];
  workDir?: string;
}

const addTags = (text: string, tags: string[]): string[] => [...tags, ...text.split(/[\s,]+/).filter(Boolean)];

export function runnerCommand(): Command {
  return new Command('runner')
    .description('Run the builds of the server at PAWL_URL, signed in with PAWL_TOKEN')
    .addOption(new Option('--name <name>', 'what builds call this runner').env('PAWL_RUNNER_NAME').default(hostname()))
    .addOption(executorOption())
    .addOption(
      new Option('--concurrency <number>', 'how many builds run at once')
        .env('PAWL_CONCURRENCY')
        .default(4)
        .argParser(wholeNumber(1)),
    )
    .addOption(
      new Option('--tag <tag>', 'a tag that builds may ask for; repeat it, or separate tags with commas')
        .env('PAWL_RUNNER_TAGS')
        .default([], 'none')
        .argParser(addTags),
    )
    .addOption(new Option('--work-dir <dir>', "a folder of this runner's own").env('PAWL_WORK_DIR'))
    .addHelpText('after', '\nSIGTERM or SIGINT lets the builds in hand finish; a second one aborts them.')
    .addCommand(installToolsCommand(), { hidden: true })
    .action(async (options: RunnerCommandOptions) => {
      keepHeapSmall();
      const { joinServer } = await import('./join-server');
      await joinServer(options);
    });
}

function installToolsCommand(): Command {
  return new Command('install-tools')
    .description("Copy the commands of a build into a pod's volume; the kubernetes executor calls this")
    .argument('<dir>')
    .action((directory: string) => installToolkit(distDirectory, directory));
}
