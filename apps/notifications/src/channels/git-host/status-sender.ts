import { Injectable } from '@nestjs/common';
import type { BuildStatus } from '@pawl/contracts';
import { type CommitStatus, gitHosts } from '@pawl/git-hosts';
import { truncate } from '@pawl/outbound';
import { Settings } from '@pawl/service-kit';
import * as z from 'zod';
import { explanationOf, jobLabel, type Notice, type Occasion, textOf, valueAt } from '../../notices/notice';
import type { Draft, Parcel, Sender } from '../sender';
import { GitHostSender } from './git-host-sender';

const MAX_CHECKS = 20;
const MAX_TEXT = 255;

type Verdict = Pick<CommitStatus, 'state' | 'description'>;

const VERDICTS: Record<BuildStatus, Verdict> = {
  CREATED: { state: 'pending', description: 'Waiting for other jobs' },
  QUEUED: { state: 'pending', description: 'Waiting for a runner' },
  BLOCKED: { state: 'pending', description: 'Waiting for another build' },
  FROZEN: { state: 'pending', description: 'Waiting for the end of a freeze window' },
  RUNNING: { state: 'running', description: 'Running' },
  SUCCESS: { state: 'success', description: 'Passed' },
  FAILURE: { state: 'failure', description: 'Failed' },
  UNSTABLE: { state: 'failure', description: 'Unstable' },
  ABORTED: { state: 'canceled', description: 'Aborted' },
  COLLAPSED: { state: 'canceled', description: 'Replaced by a newer build' },
};

const check = z.object({
  status: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['success', 'failure', 'pending']))
    .default('success'),
  message: z.unknown().optional(),
  url: z
    .url({ protocol: /^https?$/ })
    .max(2000)
    .optional()
    .catch(undefined),
});

/** A status for each job, and one for each check under `meta.status`. */
@Injectable()
export class StatusSender extends GitHostSender implements Sender<CommitStatus> {
  readonly channel = 'commit-status';

  constructor(settings: Settings) {
    super(settings.get(gitHosts));
  }

  draft({ notice, meta }: Occasion): Draft<CommitStatus>[] {
    const { pipelineId, commit, pullRequest } = notice.run;
    const place = this.placeOf(notice);
    if (!place || !commit) return [];
    const { state, description } = VERDICTS[notice.status];
    const statuses = [
      { name: jobLabel(notice, 'PR'), state, description: explanationOf(notice) ?? description, url: notice.url },
      ...checksIn(valueAt(meta, 'meta', 'status'), notice),
    ];
    const own = pullRequest && !pullRequest.fromFork && !pullRequest.buildsBase ? pullRequest.sourceBranch : undefined;
    const ref = own ?? commit.origin?.ref.replace(/^refs\/(heads|tags)\//, '') ?? notice.run.repository.branch;
    return statuses.map(({ name, ...status }) => {
      // Without the pull request's number, so that a host can require it by name.
      const context = truncate(`${place.statusPrefix}/${pipelineId}/${name}`, MAX_TEXT);
      return {
        receiver: place.receiver,
        target: context,
        subject: `${status.state} on ${commit.sha.slice(0, 8)}`,
        topic: `status ${commit.sha} ${context}`,
        details: { ...status, description: truncate(status.description, MAX_TEXT), sha: commit.sha, ref, context },
      };
    });
  }

  async send(parcel: Parcel<CommitStatus>): Promise<undefined> {
    await this.apiFor(parcel).setStatus(parcel.details);
  }
}

/** Named below the job, so that a step cannot pass another job's status off as its own. */
function checksIn(checks: unknown, notice: Notice): (Verdict & { name: string; url: string })[] {
  if (typeof checks !== 'object' || !checks) return [];
  return Object.entries(checks)
    .slice(0, MAX_CHECKS)
    .map(([key, value]) => {
      const name = `${jobLabel(notice, 'PR')}/${key}`;
      const parsed = check.safeParse(fromJson(value)).data;
      if (!parsed) {
        const description = `meta.status.${key} must be JSON whose status is SUCCESS, FAILURE or PENDING`;
        return { name, state: 'failure', description, url: notice.url };
      }
      return {
        name,
        state: parsed.status,
        description: textOf(parsed.message) ?? `${key}: ${parsed.status}`,
        url: parsed.url ?? notice.url,
      };
    });
}

function fromJson(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value;
  } catch {
    return undefined;
  }
}
