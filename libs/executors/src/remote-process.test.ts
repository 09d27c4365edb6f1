import { temporaryFolder, until } from '@pawl/testing';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { HostExecutor } from './host-executor';
import { spawnRemote } from './remote-process';

it('asks a process to end even if the engine takes longer than the grace period to pass that on', async () => {
  const directory = temporaryFolder();
  const host = await new HostExecutor('').open({ directory });
  // The process itself, the request to end, and all that follows, which leaves the trap as long as it needs.
  const delays = [':', 'sleep 0.2'];
  const slowly = (command) => {
    const delay = delays.shift() ?? 'until [ -e asked ]; do sleep 0.05; done';
    const started = host.spawn(['/bin/sh', '-c', `${delay}; exec "$@"`, 'sh', ...command]);
    return { ...started, disconnect: () => void started.terminate(0) };
  };
  const script = `trap ': >asked' TERM; : >up; while :; do sleep 100 & wait; done`;
  const process = spawnRemote(slowly, ['/bin/sh', '-c', script], { workingDirectory: directory });
  await until(() => existsSync(path.join(directory, 'up')));
  await process.terminate(50);
  await host.close();
  expect([existsSync(path.join(directory, 'asked')), await process.exited]).toEqual([true, 137]);
});
