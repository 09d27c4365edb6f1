import type { CnbRunRequest } from '@pawl/contracts';
import { randomUUID } from 'node:crypto';
import type { Task, TaskCall } from './task';

const PASSED_ON = {
  BUILD_ID: 'CNB_BUILD_ID',
  PIPELINE_ID: 'CNB_PIPELINE_ID',
  REPO_SLUG: 'CNB_REPO_SLUG',
  REPO_ID: 'CNB_REPO_ID',
  USER: 'CNB_BUILD_USER',
  BRANCH: 'CNB_BRANCH',
  COMMIT: 'CNB_COMMIT',
  COMMIT_SHORT: 'CNB_COMMIT_SHORT',
};

const starterVariables = (prefix: string, { scope }: TaskCall): Record<string, string> =>
  Object.fromEntries(
    Object.entries(PASSED_ON).map(([name, builtIn]) => [`${prefix}_TRIGGER_${name}`, scope.get(builtIn) ?? '']),
  );

export const apply: Task<'cnb:apply'> = async ({ event, title, config, configFrom, ...waiting }, call) => {
  const text =
    config ?? (configFrom === undefined ? undefined : await call.build.workspace.readFile(configFrom, call.signal));
  const env = { ...call.scope.users, ...starterVariables('APPLY', call) };
  return start({ event, title, config: text, env }, waiting, call);
};

export const trigger: Task<'cnb:trigger'> = ({ slug, event, branch, sha, title, env, ...waiting }, call) => {
  if (waiting.token) call.build.imports.hide(waiting.token);
  const { depth } = call.build.facts;
  return start(
    { slug, event, branch, sha, title, depth: depth + 1, env: { ...env, ...starterVariables('API', call) } },
    waiting,
    call,
  );
};

async function start(
  request: CnbRunRequest,
  { sync, continueOnBuildError, token }: { sync?: boolean; continueOnBuildError?: boolean; token?: string },
  call: TaskCall,
): Promise<unknown> {
  const { host, imports } = call.build;
  const run = await host.startRun(
    { ...request, hidden: imports.hiddenAmong(request.env ?? {}), requestId: randomUUID() },
    token,
  );
  const started = { sn: run.id, buildLogUrl: run.url, message: `Started run ${run.id}` };
  await call.log([`${started.message}: ${run.url}`]);
  if (!sync) return started;

  const { status, message, exports = {} } = await run.ended(call.signal);
  const verdict = `Run ${run.id} ended as ${status}${message ? `: ${message}` : '.'}`;
  if (status !== 'SUCCESS' && !continueOnBuildError) throw new Error(verdict);
  await call.log([verdict]);
  return { ...started, message: verdict, buildSuccess: status === 'SUCCESS', lastJobExports: exports };
}
