import { type CnbPipeline, type Commit, type HostEvent, NO_COMMIT, type RunRequested } from '@pawl/contracts';
import { cronOf } from './events';

export interface Occasion {
  request: Omit<RunRequested, 'type'>;
  commit: Commit;
  pipeline: CnbPipeline;
  /** `group/name`. */
  slug?: string;
  hostEvent?: HostEvent;
}

const MOST_NEW_COMMITS = 99;

/** The variables that follow from a run. Those that do not apply are empty, and flags are `false`. */
export function builtInVariables(occasion: Occasion): Record<string, string> {
  const { request, commit, pipeline, slug = '', hostEvent } = occasion;
  const { repository, tag, before } = request;
  const { event } = pipeline;
  const newCommits = hostEvent?.kind === 'push' ? hostEvent.newCommits : undefined;
  const names = {
    REPO_SLUG: slug,
    REPO_NAME: slug.split('/').at(-1) ?? '',
    GROUP_SLUG: slug.split('/').slice(0, -1).join('/'),
  };
  const values = {
    EVENT: cronOf(event) === undefined ? event : 'crontab',
    IS_CRONEVENT: cronOf(event) !== undefined,
    IS_RETRY: request.origin === 'restart',
    BRANCH: tag ?? request.cnb?.branch ?? repository.branch,
    BRANCH_SHA: commit.origin?.base?.sha ?? commit.sha,
    DEFAULT_BRANCH: hostEvent?.defaultBranch ?? repository.branch,
    IS_NEW_BRANCH: before === NO_COMMIT,
    IS_NEW_BRANCH_WITH_UPDATE: before === NO_COMMIT && newCommits !== 0,
    COMMIT: commit.sha,
    COMMIT_SHORT: commit.sha.slice(0, 8),
    COMMIT_MESSAGE: commit.message,
    COMMIT_MESSAGE_TITLE: commit.message.split('\n', 1)[0],
    COMMITTER: commit.author.name,
    COMMITTER_EMAIL: commit.author.email,
    BEFORE_SHA: before,
    NEW_COMMITS_COUNT: newCommits === undefined ? '' : Math.min(newCommits, MOST_NEW_COMMITS),
    IS_TAG: tag !== undefined,
    TAG_IS_RELEASE: false,
    TAG_IS_PRE_RELEASE: false,
    ...names,
    ...Object.fromEntries(Object.entries(names).map(([name, value]) => [`${name}_LOWERCASE`, value.toLowerCase()])),
    REPO_ID: request.pipelineId,
    REPO_URL_HTTPS: repository.url,
    TOKEN_USER_NAME: 'cnb',
    BUILD_ID: request.runId,
    BUILD_USER: request.creator.replace(/^(github|gitlab|gitea):/, ''),
    PIPELINE_NAME: pipeline.named ? pipeline.name : '',
    PIPELINE_KEY: pipeline.key,
    ...pullRequestVariables(occasion),
  };
  const prefixed = Object.entries(values).map(([name, value]) => [`CNB_${name}`, String(value ?? '')] as const);
  return { CI: 'true', CNB: 'true', ...Object.fromEntries(prefixed) };
}

function pullRequestVariables({ request, commit, pipeline, slug, hostEvent }: Occasion): Record<string, unknown> {
  const { pullRequest } = request;
  const change = hostEvent?.kind === 'pull-request' ? hostEvent : undefined;
  const full = change?.pullRequest;
  const source = pullRequest?.fromFork ? /([^/:]+\/[^/]+?)(\.git)?$/.exec(pullRequest.sourceUrl ?? '')?.[1] : slug;
  return {
    PULL_REQUEST: /^pull_request(\.update|\.target)?$/.test(pipeline.event),
    PULL_REQUEST_LIKE: pipeline.event.startsWith('pull_request'),
    PULL_REQUEST_BRANCH: pullRequest?.sourceBranch,
    PULL_REQUEST_SHA: full?.sha ?? (pullRequest && commit.sha),
    PULL_REQUEST_TARGET_SHA: pullRequest && (commit.origin?.base?.sha ?? commit.sha),
    PULL_REQUEST_MERGE_SHA: full?.mergeSha,
    PULL_REQUEST_SLUG: pullRequest && source,
    PULL_REQUEST_TITLE: pullRequest?.title,
    PULL_REQUEST_DESCRIPTION: full?.description,
    PULL_REQUEST_PROPOSER: pullRequest?.author,
    PULL_REQUEST_ACTION: change?.action,
    PULL_REQUEST_ID: full?.id,
    PULL_REQUEST_IID: pullRequest?.number,
    PULL_REQUEST_IS_WIP: full?.draft ?? false,
    PULL_REQUEST_REVIEWERS: full?.reviewers.join(','),
    EVENT_URL: pullRequest?.url,
    COMMENT_ID: change?.comment?.id,
    COMMENT_BODY: change?.comment?.body,
  };
}

/** The parameters of a start by hand, as variables. */
export function inputsOf({ parameters = {} }: Pick<RunRequested, 'parameters'>): Record<string, string> {
  const inputs = Object.entries(parameters).flatMap(([name, given]) => {
    const value = typeof given === 'object' ? (given as { value?: unknown } | null)?.value : given;
    return ['string', 'number', 'boolean'].includes(typeof value) ? [[name, String(value)] as const] : [];
  });
  return Object.fromEntries(inputs);
}
