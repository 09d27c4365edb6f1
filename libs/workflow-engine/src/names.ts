import type { Plan } from '@pawl/contracts';

export interface RemoteJob {
  pipelineId: number;
  job: string;
}

export const remoteName = ({ pipelineId, job }: RemoteJob): string => `sd@${pipelineId}:${job}`;

/** Reads `sd@ID:job`, with or without its `~`. */
export function parseRemote(name: string): RemoteJob | undefined {
  const [, id, job] = /^~?sd@(\d{1,15}):(.+)$/s.exec(name) ?? [];
  return job === undefined ? undefined : { pipelineId: Number(id), job };
}

/** The jobs that a plan requires by their pipeline's id, each once. */
export function remoteJobsOf({ graph }: Plan): RemoteJob[] {
  const jobs = graph.edges.flatMap(({ src }) => parseRemote(src) ?? []);
  return [...new Map(jobs.map((job) => [remoteName(job), job])).values()];
}
