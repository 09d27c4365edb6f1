import type { ApiClient } from '@pawl/api-client';
import { ApiError, type Assignment, buildApi, metaApi } from '@pawl/contracts';
import type { Executor } from '@pawl/executors';
import { type BuildResult, launch } from '@pawl/launcher';
import { checkOut } from '@pawl/scm';
import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { apiCnbHost } from './api-cnb-host';
import { ApiReporter } from './api-reporter';
import { Lease } from './lease';
import { persistently } from './persistently';

export interface Workplace {
  api: ApiClient;
  executor: Executor;
  workDirectory: string;
  /** Aborts when the runner must stop without waiting for its builds. */
  halted: AbortSignal;
  report(error: unknown, activity: string): void;
}

const newFolderName = (buildId: number): string => `${buildId}-${randomUUID().slice(0, 8)}`;
export const isBuildFolder = (name: string): boolean => /^\d+-[\da-f]{8}$/.test(name);

export async function runAssignment(assignment: Assignment, workplace: Workplace): Promise<void> {
  const { spec, token, leaseSeconds, gitCredential } = assignment;
  const api = workplace.api.withToken(token);
  const params = { id: spec.buildId };
  const lease = new Lease(api, spec.buildId, leaseSeconds);
  const giveUp = AbortSignal.any([lease.abandoned, workplace.halted]);

  const run = async (): Promise<Omit<BuildResult, 'meta'>> => {
    const { meta, ...result } = await launch(spec, {
      executor: workplace.executor,
      directory: path.join(workplace.workDirectory, newFolderName(spec.buildId)),
      ...(await persistently(giveUp, () => api.call(metaApi.inputs, { params }))),
      checkOut: (directory, signal) =>
        checkOut({ ...spec, credential: gitCredential, environment: spec.variant.environment }, directory, signal),
      reporter: new ApiReporter(api, spec.buildId, giveUp, (error) =>
        workplace.report(error, `reporting on build ${spec.buildId}`),
      ),
      signal: AbortSignal.any([lease.lost, workplace.halted]),
      server: { origin: api.origin, token },
      cnbHost: apiCnbHost(api, assignment, giveUp),
      onLeftover: (error) => workplace.report(error, `cleaning up after build ${spec.buildId}`),
    });
    // First the metadata, then the end: the next build cannot start without it.
    if (!lease.lost.aborted) await persistently(giveUp, () => api.call(metaApi.commit, { params, body: meta }));
    return result.status === 'ABORTED' ? { ...result, message: result.message ?? 'The runner was stopped.' } : result;
  };

  try {
    const { status, message } = await run().catch((error: Error) => ({
      status: 'FAILURE' as const,
      message: `The runner failed: ${error.message}`,
    }));
    await persistently(giveUp, () =>
      api.call(buildApi.update, { params, body: { status, statusMessage: message?.slice(0, 4000) } }),
    );
  } catch (error) {
    const endedMeanwhile = error instanceof ApiError && error.statusCode === 403;
    if (!endedMeanwhile) throw error;
  } finally {
    lease.release();
  }
}
