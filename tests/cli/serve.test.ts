import { runCommand, startPawl, temporaryFolder } from '@pawl/testing';
import path from 'node:path';

describe('pawl serve says in one sentence why it cannot start', () => {
  let pawl;
  beforeAll(async () => {
    pawl = await startPawl({ executor: 'none' });
  });
  afterAll(() => pawl.server.stop());

  async function expectRefusal(sentence, { port = '0', folder = temporaryFolder(), env = {} }) {
    const { code, stderr } = await runCommand(
      'pawl',
      ['serve', '--executor', 'host', '--port', port, '--data-dir', folder],
      { env },
    );
    expect([code, stderr.split('\n')]).toEqual([1, [expect.stringMatching(sentence), '']]);
  }

  it('for a taken port', () => expectRefusal(/Port \d+ .* already in use/, { port: new URL(pawl.server.url).port }));
  it('for a data folder in use', () => expectRefusal(/in use by another Pawl/, { folder: pawl.server.dataDirectory }));
  it('for an unwritable data folder', () =>
    expectRefusal(/cannot be written/, { folder: path.join(temporaryFolder({ file: '' }), 'file', 'data') }));
  it('for a missing Git', () => expectRefusal(/Git is not installed/, { env: { PATH: temporaryFolder() } }));
  it('for a bad setting', () =>
    expectRefusal(/PAWL_SMTP_URL is not valid/, { env: { PAWL_SMTP_URL: 'mail.example' } }));
});
