import { errorOf, ReceiverError, type Reply, sendHttp } from '@pawl/outbound';
import * as z from 'zod';

const HOOKS_PER_PAGE = 50;
const MAX_HOOK_PAGES = 10;

const created = z.object({ id: z.number() });
const hooks = z.array(
  z.object({ id: z.number(), url: z.string().nullish(), config: z.object({ url: z.string().nullish() }).nullish() }),
);

export interface CommitStatus {
  sha: string;
  /** The branch or tag; GitLab files a status under one. */
  ref: string;
  context: string;
  state: 'pending' | 'running' | 'success' | 'failure' | 'canceled';
  description: string;
  url: string;
}

export interface Call {
  method: string;
  path: string;
  body?: object;
}

/** One repository in a host's API. Whatever the host does not take is thrown as a `ReceiverError`. */
export abstract class HostApi {
  constructor(
    private readonly root: string,
    protected readonly token: string,
    private readonly signal?: AbortSignal,
  ) {}

  abstract setStatus(status: CommitStatus): Promise<void>;

  /** Adds the webhook, or brings the one with this URL up to date. */
  async putWebhook(url: string, secret: string): Promise<void> {
    await this.expect(this.webhookCall(url, secret, await this.findWebhook(url)));
  }

  async removeWebhook(url: string): Promise<void> {
    const id = await this.findWebhook(url);
    if (id !== undefined) await this.expect({ method: 'DELETE', path: `/hooks/${id}` });
  }

  /** Edits the comment `id` if it still exists, and otherwise adds one. Gives the comment's id. */
  async putComment(pullRequest: number, markdown: string, id?: string): Promise<string> {
    if (id !== undefined) {
      const reply = await this.send(this.commentCall(pullRequest, markdown, id));
      if (reply.ok) return id;
      if (reply.status !== 404) throw this.errorOf(reply);
    }
    return String(understood(created, await this.expect(this.commentCall(pullRequest, markdown))).id);
  }

  protected abstract headers(): Record<string, string>;
  protected abstract webhookCall(url: string, secret: string, id?: number): Call;
  protected abstract commentCall(pullRequest: number, markdown: string, id?: string): Call;

  protected errorOf(reply: Reply): ReceiverError {
    return errorOf(reply);
  }

  protected send({ method, path, body }: Call): Promise<Reply> {
    const request = { method, headers: this.headers(), body: body && JSON.stringify(body), signal: this.signal };
    return sendHttp(`${this.root}${path}`, request);
  }

  protected async expect(call: Call): Promise<Reply> {
    const reply = await this.send(call);
    if (!reply.ok) throw this.errorOf(reply);
    return reply;
  }

  private async findWebhook(url: string): Promise<number | undefined> {
    for (let page = 1; page <= MAX_HOOK_PAGES; page += 1) {
      // Gitea calls it `limit`.
      const path = `/hooks?page=${page}&per_page=${HOOKS_PER_PAGE}&limit=${HOOKS_PER_PAGE}`;
      const listed = understood(hooks, await this.expect({ method: 'GET', path }));
      const hook = listed.find((each) => (each.config?.url ?? each.url) === url);
      if (hook || listed.length < HOOKS_PER_PAGE) return hook?.id;
    }
    return undefined;
  }
}

function understood<T>(schema: z.ZodType<T>, { json }: Reply): T {
  const result = schema.safeParse(json);
  if (!result.success) throw new ReceiverError('The answer is not that of a Git host\'s API; check "apiUrl"', false);
  return result.data;
}
