import { Runner } from '@pawl/runner';
import { requireGit } from '@pawl/scm';
import path from 'node:path';
import { connect } from '../support/connect';
import { UsageError } from '../support/run-program';
import { cacheDirectory } from './cache-directory';
import { chooseExecutor } from './choose-executor';
import type { RunnerCommandOptions } from './runner-command';
import { claimWorkDirectory } from './work-directory';

/** Runs a server's builds until a signal ends it, or the server refuses it. */
export async function joinServer(options: RunnerCommandOptions): Promise<void> {
  const { name, concurrency, tag: tags } = options;
  if (!process.env['PAWL_TOKEN']) throw new UsageError('PAWL_TOKEN is not set. A runner signs in with it.');
  await requireGit();
  const api = connect();
  const folder = await claimWorkDirectory(options.workDir, cacheDirectory('runners'));
  try {
    const executor = await chooseExecutor(options.executor, path.join(folder.path, 'executor'));
    const runner = new Runner({
      api,
      name,
      tags,
      executor,
      concurrency,
      workDirectory: path.join(folder.path, 'builds'),
      report: (error, activity) => console.error(`${activity} failed: ${(error as Error).message}`),
    });
    let signals = 0;
    const stop = (): void => {
      const first = signals++ === 0;
      console.log(first ? 'Draining: the builds in hand finish. Signal again to abort them.' : 'Aborting the builds.');
      void (first ? runner.drain() : runner.halt());
    };
    process.on('SIGTERM', stop).on('SIGINT', stop);
    runner.start();
    console.log(
      `Runner ${name} takes builds from ${api.origin} (executor: ${executor.name}, tags: [${tags.join(', ')}])`,
    );
    await runner.stopped();
  } finally {
    await folder.release();
  }
}
