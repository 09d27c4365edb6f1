import type { Plan } from '@pawl/contracts';

/** A job of a pipeline, in whichever run. */
export interface PipelineJob {
  pipelineId: number;
  job: string;
}

/** Names a job across pipelines, as `requires` does. */
export const jobKey = ({ pipelineId, job }: PipelineJob): string => `sd@${pipelineId}:${job}`;

/** Reads `sd@ID:job`, with or without its `~`. */
export function parseRemote(name: string): PipelineJob | undefined {
  const [, id, job] = /^~?sd@(\d{1,15}):(.+)$/s.exec(name) ?? [];
  return job === undefined ? undefined : { pipelineId: Number(id), job: withStageEnd(job) };
}

/** Reads an entry of `requires` or `blockedBy` of a job in the given pipeline. */
export function jobNamed(name: string, pipelineId: number): PipelineJob {
  return parseRemote(name) ?? { pipelineId, job: withStageEnd(name.replace(/^~/, '')) };
}

/** The jobs that a plan requires by their pipeline's id, each once. */
export function remoteJobsOf({ graph }: Plan): PipelineJob[] {
  const jobs = graph.edges.flatMap(({ src }) => parseRemote(src) ?? []);
  return [...new Map(jobs.map((job) => [jobKey(job), job])).values()];
}

export const setupOf = (stage: string): string => `stage@${stage}:setup`;
export const teardownOf = (stage: string): string => `stage@${stage}:teardown`;
export const isTeardown = (job: string): boolean => /^stage@[^:]+:teardown$/.test(job);

/** Reads `stage@NAME`. */
export const stageNamed = (name: string): string | undefined => /^stage@([^:]+)$/.exec(name)?.[1];

function withStageEnd(job: string): string {
  const stage = stageNamed(job);
  return stage === undefined ? job : teardownOf(stage);
}
