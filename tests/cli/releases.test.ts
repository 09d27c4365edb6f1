import { evidenceApi } from '@pawl/contracts';
import { answerTo, SAMPLE_ADMIN_TOKEN, SAMPLES_FOLDER } from '@pawl/release-sample';
import { openDataFolder, runCommand, temporaryFolder } from '@pawl/testing';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { extract } from 'tar';

// These archives are never made again: what a release stored, every later one must open.
it.each(readdirSync(SAMPLES_FOLDER))('opens, verifies and replays the data of %s', async (archive) => {
  const [cwd, data] = [temporaryFolder(), temporaryFolder()];
  await extract({ file: path.join(SAMPLES_FOLDER, archive), cwd });
  const { checkpoint, runIds, userToken, answers } = JSON.parse(readFileSync(path.join(cwd, 'sample.json'), 'utf8'));
  expect(await runCommand('pawl', ['restore', 'backup', '--data-dir', data], { cwd })).toMatchObject({ code: 0 });

  const pawl = await openDataFolder(data, SAMPLE_ADMIN_TOKEN, { executor: 'none' });
  try {
    // An answer may have gained fields, and may have lost none.
    for (const [route, answer] of Object.entries(answers)) {
      expect({ [route]: await answerTo(route, pawl) }).toMatchObject({ [route]: answer });
    }
    expect(await answerTo('/v4/auth/me', pawl, userToken)).toMatchObject({ username: 'reader' });

    const earlier = path.join(temporaryFolder({ checkpoint: JSON.stringify(checkpoint) }), 'checkpoint');
    expect(await pawl.cli('audit', 'verify', '--checkpoint', earlier)).toMatchObject({ code: 0 });
    expect(await pawl.cli('audit', 'rebuild', '--check')).toMatchObject({ code: 0 });
    for (const id of runIds)
      expect(await pawl.api.call(evidenceApi.replay, { params: { id } })).toMatchObject({ same: true });
  } finally {
    await pawl.server.stop();
  }
});
