import { isFinalRunStatus, jobTemplateApi, operationsApi, runApi, type RunResource } from '@pawl/contracts';
import { type TestCluster, until } from '@pawl/testing';
import { readFileSync } from 'node:fs';
import { TEMPLATE, type Workload } from './workload';

const SETTLE_MS = 240_000;

export interface Verdict {
  problems: string[];
  figures: Record<string, number>;
}

const repeatedAmong = <T>(values: T[]): T[] => values.filter((value, index) => values.indexOf(value) !== index);

/** Compares a healed cluster with what its stopped workload was promised. */
export async function checkHistory(pawl: TestCluster, load: Workload): Promise<Verdict> {
  const runs = await settledRuns(pawl, load);
  const executed = readFileSync(load.executions, 'utf8').split('\n').filter(Boolean);
  const problems = [
    ...load.surprises.map((surprise) => `a request failed for no good reason: ${surprise}`),
    ...(await lostTemplateWrites(pawl, load)),
    ...load.runIds.filter((id) => !runs.some((run) => run.id === id)).map((id) => `run ${id} is lost`),
    ...runs.filter(({ status }) => !isFinalRunStatus(status)).map(({ id, status }) => `run ${id} is still ${status}`),
    ...repeatedAmong(executed).map((id) => `the step of build ${id} ran twice`),
    ...(await repeatedStarts(pawl)),
    ...(await damage(pawl)),
  ];
  const fresh = await pawl.ended((await pawl.start(load.pipelineIds[0] as number)).id);
  if (fresh.status !== 'SUCCESS') problems.push(`a run after the last fault ended as ${fresh.status}`);

  const figures = {
    versions: load.versions.size,
    tagMoves: load.tagMoves,
    runs: runs.length,
    successfulRuns: runs.filter(({ status }) => status === 'SUCCESS').length,
    builds: executed.length,
    unansweredRequests: load.unanswered,
  };
  return { problems, figures };
}

/** It includes the runs whose start got no answer. */
async function settledRuns(pawl: TestCluster, { pipelineIds }: Workload): Promise<RunResource[]> {
  const list = async (): Promise<RunResource[]> =>
    (await Promise.all(pipelineIds.map((id) => pawl.api.call(runApi.ofPipeline, { params: { id } })))).flat();
  const allEnded = async (): Promise<boolean> => (await list()).every(({ status }) => isFinalRunStatus(status));
  await until(() => allEnded().catch(() => false), SETTLE_MS).catch(() => undefined);
  return list();
}

async function lostTemplateWrites({ api }: TestCluster, load: Workload): Promise<string[]> {
  const listed = await api.call(jobTemplateApi.versions, { params: { name: TEMPLATE } });
  const stored = Array.isArray(listed) ? listed : listed.rows;
  const descriptions = new Map(stored.map(({ version, description }) => [version, description]));
  const tagged = await api.call(jobTemplateApi.get, { params: { name: TEMPLATE, versionOrTag: 'stable' } });
  return [
    ...[...load.versions]
      .filter(([version, text]) => descriptions.get(version) !== text)
      .map(([version]) => `version ${version} is lost`),
    ...(load.possibleTags.includes(tagged.version) ? [] : [`the tag went back to ${tagged.version}`]),
  ];
}

async function repeatedStarts(pawl: TestCluster): Promise<string[]> {
  const rows = await pawl.sql<{ type: string; job: string; run: string }>(`
    select type, data::json->>'job' as job, data::json->>'runId' as run from workflow.events
    where type in ('BuildQueued', 'BuildStarted', 'BuildFinished') group by 1, 2, 3 having count(*) > 1`);
  return rows.map(({ type, job, run }) => `job ${job} of run ${run} has ${type} twice`);
}

async function damage(pawl: TestCluster): Promise<string[]> {
  const problems: string[] = [];
  for (const { name, status, error } of await pawl.api.call(operationsApi.services, {})) {
    if (status?.parked !== 0) problems.push(`${name}: ${error ?? `${status?.parked} events are parked`}`);
  }
  for (const command of [
    ['audit', 'verify'],
    ['audit', 'rebuild', '--check'],
  ]) {
    const { code, stdout, stderr } = await pawl.cli(...command);
    if (code !== 0) problems.push(`pawl ${command.join(' ')}: ${stdout}${stderr}`);
  }
  return problems;
}
