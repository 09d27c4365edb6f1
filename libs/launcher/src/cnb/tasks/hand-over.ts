import type { Task } from './task';

export const resolveKey: Task<'cnb:resolve'> = async ({ key = '', data }, call) => {
  if (!(await call.build.host.resolve(key, call.step, data)))
    throw new Error(`dead lock found. Another job has resolved the key "${key}" already.`);
  await call.log([`Resolved "${key}".`]);
  return {};
};

export const awaitKey: Task<'cnb:await'> = async ({ key = '' }, call) => {
  const { host, active } = call.build;
  await call.log([`Waiting for "${key}".`]);
  active.set(call.step, key);
  try {
    for (;;) {
      const awaited = [...active.values()];
      const stalledOn = awaited.includes(undefined) ? [] : (awaited as string[]);
      const { state, data } = await host.awaitKey(key, stalledOn, call.signal);
      if (state === 'resolved') return data ?? {};
      if (state === 'dead')
        throw new Error(`dead lock found. No pipeline of this run can still resolve the key "${key}".`);
      call.signal.throwIfAborted();
    }
  } finally {
    active.set(call.step, undefined);
    // A build that has been aborted is refused, and nobody waits for it.
    if (call.signal.aborted) await host.giveUpKey(key).catch(() => undefined);
  }
};
