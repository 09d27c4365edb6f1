import type { ApiClient } from '@pawl/api-client';
import { formatDiagnostic, type Diagnostic, printable } from '@pawl/config-schema';
import { buildApi, type BuildResource, isFinalRunStatus, runApi, type RunResource } from '@pawl/contracts';
import { setTimeout as sleep } from 'node:timers/promises';
import { duration, table } from '../support/output';

const POLL_MS = 250;

export type RunWithBuilds = RunResource & { builds: BuildResource[] };

export async function fetchRun(api: ApiClient, id: number, untilEnded = false): Promise<RunWithBuilds> {
  for (;;) {
    const run = await api.call(runApi.get, { params: { id } });
    if (!untilEnded || isFinalRunStatus(run.status)) {
      return { ...run, builds: await api.call(buildApi.ofRun, { params: { id }, query: { sort: 'ascending' } }) };
    }
    await sleep(POLL_MS);
  }
}

export function describeRun(run: RunWithBuilds): string {
  const { id, pipelineId, sha = '', status, builds, diagnostics = [] } = run;
  const rows = builds.map(({ id: buildId, jobName, status: buildStatus, startTime, endTime, statusMessage }) => {
    const time = startTime && endTime && duration(Date.parse(endTime) - Date.parse(startTime));
    return [buildId, jobName, buildStatus, time, statusMessage];
  });
  return [
    `Run ${id} of pipeline ${pipelineId}${sha && ` at ${sha.slice(0, 8)}`}: ${status}`,
    ...(run.statusMessage !== undefined && diagnostics.length === 0 ? [printable(run.statusMessage)] : []),
    ...(diagnostics as Diagnostic[]).map(formatDiagnostic),
    ...(rows.length > 0 ? [table([['BUILD', 'JOB', 'STATUS', 'TIME', ''], ...rows])] : []),
  ].join('\n');
}
