import type { ApiClient } from '@pawl/api-client';
import { type Assignment, cnbApi, isFinalRunStatus, lockApi } from '@pawl/contracts';
import type { CnbHost } from '@pawl/launcher';
import { headOf } from '@pawl/scm';
import { persistently } from './persistently';

/** Short, so that a build soon tells the server when its last working job has begun to wait too. */
const AWAIT_SECONDS = 3;
const WAIT_SECONDS = 20;

/** Every request is safe to repeat, so a build outlasts a restart of the server. */
export function apiCnbHost(api: ApiClient, { spec, gitCredential }: Assignment, giveUp: AbortSignal): CnbHost {
  const params = { id: spec.buildId };
  const call: ApiClient['call'] = (endpoint, request) => persistently(giveUp, () => api.call(endpoint, request));
  const asked = new Set<string>();
  return {
    readFile: async (reference, image) =>
      Buffer.from((await call(cnbApi.readFile, { params, body: { reference, image } })).base64, 'base64'),
    takeLock(claim, options, signal) {
      // The first answer comes at once, so that the log can say what the job waits for.
      const waitSeconds = asked.has(claim) ? WAIT_SECONDS : 0;
      asked.add(claim);
      return call(lockApi.take, { params: { ...params, claim }, body: { ...options, waitSeconds }, signal });
    },
    freeLock: async (claim) => void (await call(lockApi.free, { params: { ...params, claim } })),
    resolve: async (key, step, data) => (await call(cnbApi.resolve, { params, body: { key, step, data } })).resolved,
    awaitKey: (key, stalledOn, signal) =>
      call(cnbApi.await, { params, body: { key, stalledOn, waitSeconds: AWAIT_SECONDS }, signal }),
    giveUpKey: async (key) => void (await call(cnbApi.await, { params, body: { key, stalledOn: [], waitSeconds: 0 } })),
    reportExports: async (body) => void (await call(cnbApi.reportExports, { params, body })),

    async startRun(body, token) {
      const client = token ? api.withToken(token) : api;
      const { id, pipelineId } = await persistently(giveUp, () => client.call(cnbApi.start, { body }));
      return {
        id,
        url: `${api.origin}/pipelines/${pipelineId}/events/${id}`,
        async ended(signal) {
          for (;;) {
            const request = { params: { id }, query: { waitSeconds: WAIT_SECONDS }, signal };
            const outcome = await persistently(giveUp, () => client.call(cnbApi.outcome, request));
            if (isFinalRunStatus(outcome.status)) return outcome;
          }
        },
      };
    },

    async sourceMoved() {
      if (spec.tag !== undefined || !spec.origin) return false;
      return (await headOf({ url: spec.repository.url, credential: gitCredential }, spec.origin.ref)) !== spec.sha;
    },
  };
}
