import { Injectable } from '@nestjs/common';
import { BUILD_STATUSES, FINAL_STATUSES } from '@pawl/contracts';
import { errorOf, jsonSetting, sendHttp } from '@pawl/outbound';
import { defineSetting, Settings } from '@pawl/service-kit';
import { createHmac } from 'node:crypto';
import * as z from 'zod';
import { failedStepOf, type Notice, type Occasion, subjectOf } from '../../notices/notice';
import type { Draft, Parcel, Sender } from '../sender';

const webhook = z.strictObject({
  name: z.string().regex(/^[\w.-]+$/),
  url: z
    .url({ protocol: /^https?$/ })
    .refine((url) => !/^\w+:\/\/[^/]*@/.test(url), 'it must hold no user or password'),
  secret: z.string().min(24),
  statuses: z.array(z.enum(BUILD_STATUSES)).default([...FINAL_STATUSES]),
  pipelines: z.array(z.int()).optional(),
});
type Webhook = z.output<typeof webhook>;

export const notifyWebhooks = defineSetting(
  'PAWL_NOTIFY_WEBHOOKS',
  jsonSetting(
    z
      .array(webhook)
      .refine((all) => new Set(all.map(({ name }) => name)).size === all.length, 'two have the same name'),
    '[]',
  ),
  'It is a JSON list such as [{"name":"chat","url":"https://example.com/hook","secret":"..."}].',
);

/** Signed as the Standard Webhooks specification says. No repository's file can add a target. */
@Injectable()
export class WebhookSender implements Sender<object> {
  readonly channel = 'webhook';
  readonly receivers: string[];
  private readonly webhooks: Map<string, Webhook>;

  constructor(settings: Settings) {
    this.webhooks = new Map(settings.get(notifyWebhooks).map((each) => [`webhook/${each.name}`, each]));
    this.receivers = [...this.webhooks.keys()];
  }

  draft({ notice }: Occasion): Draft<object>[] {
    if (!notice.build && notice.status !== 'FAILURE') return [];
    return [...this.webhooks]
      .filter(
        ([, { statuses, pipelines }]) =>
          statuses.includes(notice.status) && (pipelines?.includes(notice.run.pipelineId) ?? true),
      )
      .map(([receiver, { name }]) => ({ receiver, target: name, subject: subjectOf(notice), details: {} }));
  }

  async send({ key, receiver, notice, signal }: Parcel<object>): Promise<undefined> {
    const { url, secret } = this.webhooks.get(receiver) as Webhook;
    const body = JSON.stringify(payloadOf(notice));
    const timestamp = String(Math.floor(Date.now() / 1000));
    const signingKey = secret.startsWith('whsec_') ? Buffer.from(secret.slice('whsec_'.length), 'base64') : secret;
    const signature = createHmac('sha256', signingKey).update(`${key}.${timestamp}.${body}`).digest('base64');
    const headers = { 'webhook-id': key, 'webhook-timestamp': timestamp, 'webhook-signature': `v1,${signature}` };
    const reply = await sendHttp(url, { method: 'POST', headers, body, signal });
    // A pipeline's users read the error, and the reply may quote an address that is meant to be secret.
    if (!reply.ok) throw errorOf({ ...reply, text: '' });
  }
}

function payloadOf(notice: Notice): object {
  const { time, status, message, url, run, build } = notice;
  const { commit, pullRequest } = run;
  return {
    type: build ? `build.${status.toLowerCase()}` : 'run.rejected',
    timestamp: time,
    data: {
      status,
      message,
      url,
      pipeline: { id: run.pipelineId, name: run.pipelineName },
      run: { id: run.runId, cause: run.causeMessage, branch: run.repository.branch, pullRequest: pullRequest?.number },
      commit: commit && {
        sha: commit.sha,
        ref: commit.origin?.ref,
        message: commit.message,
        author: commit.author.name,
      },
      build: build && {
        id: build.buildId,
        job: build.job,
        variant: build.variant,
        fixed: status === 'SUCCESS' && build.followsFailure,
        failedStep: failedStepOf(notice),
      },
    },
  };
}
