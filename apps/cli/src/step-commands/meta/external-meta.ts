import { getKey, isObject } from '@pawl/meta';
import path from 'node:path';
import { apiReader } from '../build-api';
import type { FlagValues } from '../command-line';
import { readIfPresent } from '../shared-file';
import { type MetaSpace, parseMeta } from './meta-space';

/**
 * Another job's metadata. It is kept under `sd.ID.JOB`, which travels with the run, so that a restart sees what the
 * first run saw and not what has succeeded since.
 */
export async function externalMeta(space: MetaSpace, name: string, flags: FlagValues): Promise<unknown> {
  const [, named, job] = /^(?:~?sd@(\d+):)?(\w[\w@:.-]*)$/.exec(name) ?? [];
  if (job === undefined || job.startsWith('sd@')) throw new Error(`"${name}" is neither sd@ID:JOB nor a job's name.`);
  const pipelineId = named ?? flags['sd-pipeline-id'] ?? '';
  if (!/^\d+$/.test(pipelineId))
    throw new Error(`"${name}" names no pipeline. Write sd@ID:${job}, or set SD_PIPELINE_ID to a number.`);
  const key = ['sd', pipelineId, job];
  const cached = getKey(space.read(), key);
  if (isObject(cached)) return cached;

  const file = path.join(space.folder, `${name}.json`);
  const given = readIfPresent(file);
  if (given === undefined && flags['skip-fetch']) return {};
  const { sd, ...meta } =
    given === undefined
      ? parseMeta(await lastSuccessfulMeta(pipelineId, job, flags), `The metadata of ${name}`)
      : parseMeta(given, file);
  if (!flags['skip-store']) space.set(key, meta);
  return meta;
}

async function lastSuccessfulMeta(pipelineId: string, job: string, flags: FlagValues): Promise<string> {
  const read = apiReader(flags['sd-api-url'], flags['sd-token']);
  const jobs: unknown = JSON.parse(await read(`pipelines/${pipelineId}/jobs?jobName=${encodeURIComponent(job)}`));
  const found = (Array.isArray(jobs) ? (jobs as { id: number; name: string }[]) : []).find(({ name }) => name === job);
  if (!found) throw new Error(`Pipeline ${pipelineId} has no job "${job}".`);
  return read(`jobs/${found.id}/lastSuccessfulMeta`);
}
