import type { ApiClient } from '@pawl/api-client';
import { authApi, pipelineApi, runApi } from '@pawl/contracts';
import { git } from '@pawl/scm';
import { cp, rm } from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { describeRun, fetchRun } from '../pipeline/run-status';
import { examplesDirectory } from '../support/installed-files';

// The application uses what the first one publishes.
const EXAMPLES = ['templates', 'application'];
const COMMITTER = ['-c', 'user.name=Pawl', '-c', 'user.email=pawl@localhost', '-c', 'commit.gpgSign=false'];

/** Runs the examples on a server without pipelines, and prints a link that signs in and opens the newest run. */
export async function runDemo(api: ApiClient, directory: string): Promise<void> {
  const newest = { query: { count: 1 } };
  if ((await api.call(pipelineApi.list, newest)).length === 0) await runExamples(api, directory);
  const [pipeline] = await api.call(pipelineApi.list, newest);
  const [run] = pipeline ? await api.call(runApi.ofPipeline, { params: { id: pipeline.id }, ...newest }) : [];
  const redirect = run ? `/pipelines/${run.pipelineId}/runs/${run.id}` : '/';
  const { url } = await api.call(authApi.createLink, { body: { redirect } });
  console.log(`\nThis link signs you in, once and within an hour:\n\n  ${url}`);
}

/** Makes a repository of each example and runs it through the public API. */
async function runExamples(api: ApiClient, directory: string): Promise<void> {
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
