import type { ApiClient } from '@pawl/api-client';
import { pipelineApi, runApi } from '@pawl/contracts';
import { git } from '@pawl/scm';
import { cp, rm } from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { describeRun, fetchRun } from '../pipeline/run-status';
import { examplesDirectory } from '../support/installed-files';

// The application uses what the first one publishes.
const EXAMPLES = ['templates', 'application'];
const COMMITTER = ['-c', 'user.name=Pawl', '-c', 'user.email=pawl@localhost', '-c', 'commit.gpgSign=false'];

/** On a server without pipelines, makes a repository of each example and runs it through the public API. */
export async function runDemo(api: ApiClient, directory: string): Promise<void> {
  if ((await api.call(pipelineApi.list, { query: { count: 1 } })).length > 0) return;
  for (const example of EXAMPLES) {
    const cwd = path.join(directory, example);
    await rm(cwd, { recursive: true, force: true });
    await cp(path.join(examplesDirectory, example), cwd, { recursive: true });
    await git(['init', '--quiet', '--initial-branch=main'], { cwd });
    await git(['add', '--all'], { cwd });
    await git([...COMMITTER, 'commit', '--quiet', '--no-verify', '--message', `Add the ${example} example`], { cwd });

    const pipeline = await api.call(pipelineApi.create, { body: { checkoutUrl: `${pathToFileURL(cwd).href}#main` } });
    const run = await api.call(runApi.start, { body: { pipelineId: pipeline.id, startFrom: '~commit' } });
    console.log(`\n${pipeline.name}\n${describeRun(await fetchRun(api, run.id, true))}`);
  }
}
