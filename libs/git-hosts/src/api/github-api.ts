import { errorOf, oneLine, ReceiverError, type Reply, truncate } from '@pawl/outbound';
import { type Call, type CommitStatus, HostApi } from './host-api';

const MAX_DESCRIPTION = 140;
const MAX_CONTEXT = 255;
const MAX_COMMENT = 65_536;
const SECONDARY_LIMIT_WAIT_MS = 60_000;
const STATES = { pending: 'pending', running: 'pending', success: 'success', failure: 'failure', canceled: 'error' };

// GitHub refuses a status with a character of four bytes, such as an emoji.
const statusText = (text: string, limit: number): string =>
  truncate(oneLine(text.replace(/[\u{10000}-\u{10FFFF}]/gu, '')), limit);

export class GitHubApi extends HostApi {
  async setStatus({ sha, context, state, description, url }: CommitStatus): Promise<void> {
    const body = {
      state: STATES[state],
      context: statusText(context, MAX_CONTEXT),
      description: statusText(description, MAX_DESCRIPTION),
      target_url: url,
    };
    await this.expect({ method: 'POST', path: `/statuses/${sha}`, body });
  }

  protected headers(): Record<string, string> {
    return { authorization: `Bearer ${this.token}`, accept: 'application/vnd.github+json' };
  }

  protected webhookCall(url: string, secret: string, id?: number): Call {
    const body = {
      active: true,
      events: ['push', 'release', 'pull_request', 'pull_request_review', 'issue_comment'],
      config: { url, secret, content_type: 'json' },
    };
    return id === undefined
      ? { method: 'POST', path: '/hooks', body: { name: 'web', ...body } }
      : { method: 'PATCH', path: `/hooks/${id}`, body };
  }

  protected commentCall(pullRequest: number, markdown: string, id?: string): Call {
    const body = { body: truncate(markdown, MAX_COMMENT) };
    return id === undefined
      ? { method: 'POST', path: `/issues/${pullRequest}/comments`, body }
      : { method: 'PATCH', path: `/issues/comments/${id}`, body };
  }

  /** A rate limit may come as a 403, and with the time of its end in place of Retry-After. */
  protected override errorOf(reply: Reply): ReceiverError {
    const error = errorOf(reply);
    const { status, headers, text } = reply;
    if ((status !== 403 && status !== 429) || error.retryAfterMs !== undefined) return error;
    const untilReset = Number(headers.get('x-ratelimit-reset')) * 1000 - Date.now();
    if (headers.get('x-ratelimit-remaining') === '0' && untilReset > 0)
      return new ReceiverError(error.message, true, Math.ceil(untilReset));
    const limited = status === 429 || /rate limit/i.test(text);
    return limited ? new ReceiverError(error.message, true, SECONDARY_LIMIT_WAIT_MS) : error;
  }
}
