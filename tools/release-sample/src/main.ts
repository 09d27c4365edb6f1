// Writes a history with this build, and keeps its data folder as the sample that every later release must open.
import { jobTemplateApi, pipelineApi, runApi, sealApi, secretApi } from '@pawl/contracts';
import {
  openDataFolder,
  runCommand,
  startGitHost,
  startRunner,
  temporaryFolder,
  type TestGitHost,
  type TestPawl,
} from '@pawl/testing';
import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { create } from 'tar';
import { REPOSITORIES } from './repositories';
import { answerTo, type Sample, SAMPLE_ADMIN_TOKEN, SAMPLES_FOLDER } from './sample';

async function makeHistory(pawl: TestPawl, host: TestGitHost): Promise<number[]> {
  const runIds: number[] = [];
  for (const [name, files] of Object.entries(REPOSITORIES)) {
    const { id } = await pawl.api.call(pipelineApi.create, {
      body: { checkoutUrl: `${host.add(`sample/${name}`, files).httpUrl}#main` },
    });
    await pawl.api.call(secretApi.create, {
      body: { pipelineId: id, name: 'DEPLOY_KEY', value: 'a-sample-secret', allowInPR: false },
    });
    runIds.push((await pawl.ended((await pawl.start(id)).id)).id);
  }
  const restart = await pawl.api.call(runApi.start, { body: { parentEventId: 2, startFrom: 'join' } });
  runIds.push((await pawl.ended(restart.id)).id);
  await pawl.api.call(jobTemplateApi.removeVersion, { params: { name: 'platform/build', version: '1.0.1' } });
  return runIds;
}

export async function main([version]: string[]): Promise<void> {
  if (!version) throw new Error('Usage: npm run release-sample -- VERSION');
  const [data, archive] = [temporaryFolder(), temporaryFolder()];
  const host = await startGitHost();
  const pawl = await openDataFolder(data, SAMPLE_ADMIN_TOKEN, { executor: 'none' });
  const runner = await startRunner(pawl, ['--name', 'sample']);
  try {
    const runIds = await makeHistory(pawl, host);
    const userToken = await pawl.userToken('reader', { role: 'limited', pipelines: { 2: 'read' } });
    const { id: buildId } = (await pawl.builds(2))['main'] ?? {};
    const paths = [
      ...[
        'pipelines',
        'pipelines/2/jobs',
        'pipelines/2/secrets',
        'templates',
        'pipeline/templates',
        'audit/exposure?template=platform/build',
      ],
      ...runIds.flatMap((id) => [`events/${id}`, `events/${id}/builds`]),
      ...['steps/build/logs', 'artifacts/out.txt', 'meta/history'].map((part) => `builds/${buildId}/${part}`),
    ];
    const answers: Sample['answers'] = {};
    for (const each of paths) answers[`/v4/${each}`] = await answerTo(`/v4/${each}`, pawl);
    const sample: Sample = { checkpoint: await pawl.api.call(sealApi.checkpoint, {}), runIds, userToken, answers };
    await writeFile(path.join(archive, 'sample.json'), JSON.stringify(sample));

    const { code, stderr } = await runCommand('pawl', ['backup', path.join(archive, 'backup'), '--data-dir', data]);
    if (code !== 0) throw new Error(stderr);
    await mkdir(SAMPLES_FOLDER, { recursive: true });
    await create({ file: path.join(SAMPLES_FOLDER, `${version}.tar.gz`), cwd: archive, gzip: true, portable: true }, [
      'backup',
      'sample.json',
    ]);
  } finally {
    runner.child.kill();
    await runner.exited;
    await pawl.server.stop();
    await host.stop();
  }
}
