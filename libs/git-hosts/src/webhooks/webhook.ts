import { createHmac, hash, timingSafeEqual } from 'node:crypto';
import { readGitHubPayload } from './github-payloads';
import { readGitLabPayload } from './gitlab-payloads';
import { InvalidWebhookError, type Notification } from './payload';

export type Headers = Readonly<Record<string, string | string[] | undefined>>;

/** One delivery from a host. `body` is always the bytes as they came. */
export interface Webhook {
  isSignedWith(secret: string, body: Buffer): boolean;
  /** The same for every redelivery. */
  idOf(body: Buffer): string;
  /** Undefined for what concerns no pipeline, such as a ping or a label. */
  read(body: Buffer): Notification | undefined;
}

/** Tells the host by the headers. */
export function identify(headers: Headers): Webhook {
  const header = (name: string): string | undefined => [headers[name]].flat()[0];

  if (header('x-gitlab-event')) {
    return {
      // GitLab sends the secret itself.
      isSignedWith: (secret) => same(header('x-gitlab-token') ?? '', secret),
      idOf: (body) => hash('sha256', header('idempotency-key') ?? body),
      read: (body) => readGitLabPayload(parse(body)),
    };
  }

  // Gitea and Forgejo send GitHub's headers as well as their own.
  const giteaEvent = header('x-gitea-event') ?? header('x-forgejo-event');
  const event = giteaEvent ?? header('x-github-event');
  if (!event)
    throw new InvalidWebhookError(
      'A webhook needs one of the headers X-GitHub-Event, X-Gitlab-Event and X-Gitea-Event',
    );
  const signature = header('x-hub-signature-256') ?? `sha256=${header('x-gitea-signature') ?? ''}`;
  return {
    isSignedWith: (secret, body) =>
      same(signature, `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`),
    // Not the delivery's id: no signature covers it, and Gitea makes a new one for a redelivery.
    idOf: (body) => hash('sha256', body),
    read: (body) => readGitHubPayload(giteaEvent ? 'gitea' : 'github', event, parse(body)),
  };
}

function same(a: string, b: string): boolean {
  return timingSafeEqual(hash('sha256', a, 'buffer'), hash('sha256', b, 'buffer'));
}

function parse(body: Buffer): unknown {
  const text = body.toString();
  try {
    // A webhook that is made by hand on GitHub sends a form, unless told otherwise.
    return JSON.parse(text.startsWith('payload=') ? (new URLSearchParams(text).get('payload') ?? '') : text);
  } catch (error) {
    throw new InvalidWebhookError(`Invalid webhook payload: ${(error as Error).message}`);
  }
}
