import { HostExecutor } from '@pawl/executors';
import { until } from '@pawl/testing';
import path from 'node:path';
import { describeExecutorContract, requestFor } from '../executors/executor-contract';

const executor = new HostExecutor(path.resolve('dist/bin'));

describeExecutorContract(() => ({ executor, image: 'ignored' }));

it('refuses what needs containers, and says so', async () => {
  const mounts = [{ volume: 'v', target: '/v', mode: 'read-write' }];
  await expect(executor.open(requestFor('x', { mounts }))).rejects.toThrow(
    /cannot mount volumes.*--executor container/,
  );
  await expect(executor.open(requestFor('x', { engineSocket: true }))).rejects.toThrow('cannot provide a container');
  await expect(executor.runImage()).rejects.toThrow("cannot run an image's entrypoint");
  await expect(executor.buildImage()).rejects.toThrow('cannot build images');
});

it('does not wait out the grace of a process that has ended, though nobody reads its output', async () => {
  const sandbox = await executor.open(requestFor('x'));
  const sleeper = sandbox.spawn(['/bin/sh', '-c', 'echo up; exec sleep 3000']);
  await until(() => sleeper.output.readableLength > 0);
  await sleeper.terminate(3_600_000);
  expect(await sleeper.exited).toBe(143);
});
