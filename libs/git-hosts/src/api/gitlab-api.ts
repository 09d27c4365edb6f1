import { errorOf, oneLine, ReceiverError, type Reply, truncate } from '@pawl/outbound';
import { type Call, type CommitStatus, HostApi } from './host-api';

const MAX_FIELD = 255;
const MAX_NOTE = 1_000_000;
const STATES = { pending: 'pending', running: 'running', success: 'success', failure: 'failed', canceled: 'canceled' };
// GitLab would carry out a line such as "/merge" with the rights of the token.
const QUICK_ACTION = /^([ \t]*)(\/\w+(?=\s|$))/gm;

export class GitLabApi extends HostApi {
  async setStatus({ sha, ref, context, state, description, url }: CommitStatus): Promise<void> {
    const body = {
      state: STATES[state],
      ref,
      name: truncate(oneLine(context), MAX_FIELD),
      description: truncate(oneLine(description), MAX_FIELD),
      target_url: url.length > MAX_FIELD ? undefined : url,
    };
    const reply = await this.send({ method: 'POST', path: `/statuses/${sha}`, body });
    // A status is a state machine there, which refuses the state that it already has.
    const repeated = reply.status === 400 && reply.text.includes('Cannot transition status');
    if (!reply.ok && !repeated) throw this.errorOf(reply);
  }

  protected headers(): Record<string, string> {
    return { authorization: `Bearer ${this.token}` };
  }

  protected webhookCall(url: string, token: string, id?: number): Call {
    const body = {
      url,
      token,
      push_events: true,
      tag_push_events: true,
      releases_events: true,
      merge_requests_events: true,
      note_events: true,
    };
    return id === undefined ? { method: 'POST', path: '/hooks', body } : { method: 'PUT', path: `/hooks/${id}`, body };
  }

  protected commentCall(pullRequest: number, markdown: string, id?: string): Call {
    const body = { body: truncate(markdown.replaceAll('\r', '').replace(QUICK_ACTION, '$1\\$2'), MAX_NOTE) };
    const path = `/merge_requests/${pullRequest}/notes`;
    return id === undefined ? { method: 'POST', path, body } : { method: 'PUT', path: `${path}/${id}`, body };
  }

  /** A 409 says that another update of the commit's statuses is in progress. */
  protected override errorOf(reply: Reply): ReceiverError {
    const error = errorOf(reply);
    return reply.status === 409 ? new ReceiverError(error.message, true) : error;
  }
}
