import { GitHubApi } from './github-api';
import type { Call } from './host-api';

/** Gitea has GitHub's statuses and comments, and webhooks of its own. */
export class GiteaApi extends GitHubApi {
  protected override headers(): Record<string, string> {
    return { authorization: `token ${this.token}`, accept: 'application/json' };
  }

  /** An edit leaves a hook's secret as it was, so the hook is replaced. */
  override async putWebhook(url: string, secret: string): Promise<void> {
    await this.removeWebhook(url);
    await this.expect(this.webhookCall(url, secret));
  }

  protected override webhookCall(url: string, secret: string): Call {
    const events = ['push', 'delete', 'release', 'pull_request'];
    const body = { type: 'gitea', active: true, events, config: { url, secret, content_type: 'json' } };
    return { method: 'POST', path: '/hooks', body };
  }
}
