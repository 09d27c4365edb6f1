import { sourceApi } from '@pawl/contracts';
import { createHmac, randomUUID } from 'node:crypto';
import type { TestPawl } from './pawl';

/** Tells a pipeline of an event as GitHub would, and gives the runs that it started. */
export async function sendGitHubEvent(
  pawl: TestPawl,
  { id, url }: { id: number; url: string },
  event: string,
  payload: object,
): Promise<number[]> {
  const { webhook } = await pawl.api.call(sourceApi.get, { params: { id } });
  const repository = { clone_url: url, ssh_url: '', html_url: '', default_branch: 'main' };
  const body = JSON.stringify({ repository, sender: { login: 'sender' }, ...payload });
  const { pathname, search } = new URL(webhook.url);
  const response = await fetch(new URL(pathname + search, pawl.server.url), {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      'x-github-event': event,
      'x-github-delivery': randomUUID(),
      'x-hub-signature-256': `sha256=${createHmac('sha256', webhook.secret).update(body).digest('hex')}`,
    },
    body,
  });
  if (!response.ok) throw new Error(`The webhook was refused: ${await response.text()}`);
  const { pipelines } = (await response.json()) as { pipelines: { runIds: number[] }[] };
  return pipelines.flatMap(({ runIds }) => runIds);
}
