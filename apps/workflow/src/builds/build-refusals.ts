import { type ApiError, badRequest, conflict, forbidden } from '@pawl/contracts';
import type { Explanations } from '@pawl/service-kit';
import type { BuildRefusal } from '@pawl/workflow-engine';

const notOpen = (): ApiError => forbidden('Can only update RUNNING, QUEUED, BLOCKED, FROZEN, or UNSTABLE builds');

export const leaseNotHeld = (): ApiError => forbidden('The build is held by another runner than this token is for');

export const buildRefusals = (id: number): Explanations<BuildRefusal> => ({
  // The view has it, so it is a join that still waits.
  'build-unknown': notOpen,
  'build-ended': notOpen,
  'build-already-started': () => forbidden(`Can not update status to RUNNING. Build Id: ${id} is still running.`),
  'build-not-queued': () => conflict(`Build ${id} is not queued`),
  'lease-not-held': leaseNotHeld,
  'status-not-allowed': ({ status }) => badRequest(`Cannot update builds to ${status}`),
});
