import type { BuildSpec } from '@pawl/contracts';
import type { Sandbox } from '@pawl/executors';
import type { Layout } from './layout';

export interface ServerAccess {
  origin: string;
  token: string;
}

/** Built-in variables, then secrets, then the job's own, in whose values `$NAME` and `${NAME}` are expanded. */
export function environmentOf(
  spec: BuildSpec,
  layout: Layout,
  sandbox: Sandbox,
  server?: ServerAccess,
  store = server,
): Map<string, string> {
  const environment = new Map(
    Object.entries({
      ...sandbox.environment,
      ...builtIn(spec, layout),
      ...(server && addresses(spec, server, sandbox)),
      // Jobs replace SD_TOKEN to call other servers, so the store has variables of its own.
      ...(store && {
        PAWL_STORE_URL: `${sandbox.serverUrl ?? store.origin}/v4/builds/${spec.buildId}`,
        PAWL_STORE_TOKEN: store.token,
      }),
      ...spec.secrets,
    }),
  );
  for (const [name, value] of Object.entries(spec.variant.environment)) {
    const expanded = value.replace(
      /\$(?:\{(\w+)\}|([A-Za-z_]\w*))/g,
      (_, braced?: string, bare?: string) => environment.get(braced ?? bare ?? '') ?? '',
    );
    environment.set(name, expanded);
  }
  return environment;
}

function builtIn(spec: BuildSpec, layout: Layout): Record<string, string> {
  const cluster = spec.variant.annotations['screwdriver.cd/buildCluster'];
  return {
    CI: 'true',
    CONTINUOUS_INTEGRATION: 'true',
    SCREWDRIVER: 'true',
    COLUMNS: '200',
    SD_VERSION: '4',
    SD_BUILD_ID: String(spec.buildId),
    SD_JOB_ID: String(spec.jobId),
    SD_EVENT_ID: String(spec.runId),
    SD_PIPELINE_ID: String(spec.pipelineId),
    SD_JOB_NAME: spec.prNumber ? `PR-${spec.prNumber}:${spec.job}` : spec.job,
    SD_PIPELINE_NAME: spec.pipelineName,
    SD_BUILD_SHA: spec.sha,
    SD_PARENT_BUILD_ID: `[${spec.parentBuildIds.join(' ')}]`,
    SD_PARENT_EVENT_ID: String(spec.parentRunId ?? 0),
    SD_PULL_REQUEST: String(spec.prNumber ?? ''),
    SD_PR_PARENT_JOB_ID: String(spec.prParentJobId ?? 0),
    SD_SCHEDULED_BUILD: String(spec.scheduled ?? false),
    SD_PRIVATE_PIPELINE: String(spec.privatePipeline ?? false),
    SD_SOURCE_PATH: spec.sourcePath ?? '',
    SD_BUILD_CLUSTER_NAME: typeof cluster === 'string' ? cluster : '',
    SD_ROOT_DIR: layout.workspace,
    SD_CHECKOUT_DIR: layout.checkout,
    SD_SOURCE_DIR: layout.source,
    SD_ARTIFACTS_DIR: layout.artifacts,
    SD_META_DIR: layout.meta,
    SD_META_PATH: layout.metaFile,
    SCM_URL: spec.repository.url.replace(/\.git$/, ''),
    GIT_URL: spec.repository.url,
    ...branches(spec),
  };
}

/** Scripts deploy when GIT_BRANCH names their main branch, so only a build of that branch may say so. */
function branches({ repository, origin, pullRequest }: BuildSpec): Record<string, string> {
  if (!pullRequest || pullRequest.buildsBase) return { GIT_BRANCH: `origin/${repository.branch}` };
  const { number, baseBranch, sourceBranch, fromFork } = pullRequest;
  return {
    // Screwdriver's spelling.
    GIT_BRANCH: `origin/${origin?.ref ?? `refs/pull/${number}/head`}:pr`,
    PR_BASE_BRANCH_NAME: origin?.base?.branch ?? baseBranch,
    PR_BRANCH_NAME: sourceBranch === undefined ? '' : `${fromFork ? 'upstream' : 'origin'}/${sourceBranch}`,
  };
}

function addresses(
  { buildId, pipelineId }: BuildSpec,
  { origin, token }: ServerAccess,
  { serverUrl = origin }: Sandbox,
): Record<string, string> {
  return {
    SD_TOKEN: token,
    SD_API_URL: `${serverUrl}/v4/`,
    SD_BUILD_URL: `${serverUrl}/v4/builds/${buildId}`,
    SD_UI_URL: `${origin}/`,
    SD_UI_BUILD_URL: `${origin}/pipelines/${pipelineId}/builds/${buildId}`,
  };
}
