import type { BuildResource, StepResource } from '@pawl/contracts';
import type { Status } from '../ui/status';

export function stepStatusOf({ startTime, code }: StepResource, build: BuildResource): Status {
  if (code === undefined) return startTime ? 'RUNNING' : build.endTime ? 'NOT_RUN' : 'CREATED';
  return code === 0 ? 'SUCCESS' : build.status === 'ABORTED' ? 'ABORTED' : 'FAILURE';
}
