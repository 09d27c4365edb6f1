import type { PipelineRole, Principal } from '@pawl/contracts';
import { isClusterAdmin, readsEverything } from '@pawl/contracts';

/** The highest role of a caller in a pipeline. `granted` is the one that the pipeline gave that user. */
export function roleOf(
  caller: Principal,
  pipeline: { id: number; private: boolean },
  granted?: PipelineRole,
): PipelineRole | undefined {
  if (caller.kind === 'anonymous' || caller.kind === 'runner') return undefined;
  if (isClusterAdmin(caller)) return 'admin';
  if (caller.kind === 'user' && granted) return granted;
  // What a pipeline's token must not do, such as granting roles, is barred by the scopes of those routes.
  if (caller.kind === 'pipeline' && caller.pipelineId === pipeline.id) return 'admin';
  if (caller.kind === 'build' && caller.pipelineId === pipeline.id) return 'read';
  return !pipeline.private || readsEverything(caller) ? 'read' : undefined;
}
