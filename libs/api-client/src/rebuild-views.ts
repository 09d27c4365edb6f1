import { rebuildApi, type RebuildJob, type ServiceName } from '@pawl/contracts';
import type { ApiClient } from './api-client';

const POLL_MS = 100;

/** Starts a rebuild of a service's views, and waits for its end. */
export async function rebuildViews(
  api: ApiClient,
  service: ServiceName,
  check: boolean,
  onProgress?: (job: RebuildJob) => void,
): Promise<RebuildJob> {
  let job = await api.call(rebuildApi.start, { params: { service }, body: { check } });
  while (job.state === 'running') {
    onProgress?.(job);
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    job = await api.call(rebuildApi.get, { params: { service, id: job.id } });
  }
  if (job.state === 'failed')
    throw new Error(`The rebuild of ${service} failed, and its views are as they were: ${job.error}`);
  return job;
}
