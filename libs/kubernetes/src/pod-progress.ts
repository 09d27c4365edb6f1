import type { V1Pod } from '@kubernetes/client-node';

export interface Progress {
  state: 'running' | 'waiting' | 'failed';
  detail: string;
}

/** The cluster would try these again and again, while the build waits for an error that it already knows. */
const HOPELESS = /^(ImagePullBackOff|ErrImageNeverPull|InvalidImageName|(Create|Run)Container(Config)?Error)$/;

const words = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(': ');

export function progressOf({ status = {} }: V1Pod): Progress {
  const containers = [...(status.initContainerStatuses ?? []), ...(status.containerStatuses ?? [])];
  for (const { image, state: { waiting, terminated } = {} } of containers) {
    if (waiting && HOPELESS.test(waiting.reason ?? ''))
      return { state: 'failed', detail: words(image, waiting.reason, waiting.message) };
    if (terminated && terminated.exitCode !== 0)
      return { state: 'failed', detail: words(`${image} ended with code ${terminated.exitCode}`, terminated.message) };
  }
  if (status.phase === 'Failed' || status.phase === 'Succeeded')
    return { state: 'failed', detail: words('it ended', status.reason, status.message) };
  if (status.containerStatuses?.length && status.containerStatuses.every(({ state }) => state?.running))
    return { state: 'running', detail: 'Running' };

  const unscheduled = status.conditions?.find(({ type, status }) => type === 'PodScheduled' && status === 'False');
  const cause = unscheduled ?? containers.find(({ state }) => state?.waiting)?.state?.waiting;
  return { state: 'waiting', detail: words(cause?.reason, cause?.message) || 'Pending' };
}
