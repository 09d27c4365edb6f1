import { Controller, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import {
  ApiError,
  badRequest,
  type HandledResource,
  type HostEvent,
  type ResponseOf,
  sourceApi as api,
  unauthorized,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { identify, InvalidWebhookError, type Notification } from '@pawl/git-hosts';
import { repositoryKey } from '@pawl/scm';
import { Handles, type Input } from '@pawl/service-kit';
import type { FastifyRequest } from 'fastify';
import { subscriptionsTable } from '../listening/listening.view';
import { pipelinesTable } from '../pipelines/pipelines.view';
import { HostEvents } from './host-events';
import { WebhookSecrets } from './webhook-secrets';

// The most that GitHub sends.
const MAX_BODY_BYTES = 25 * 1024 * 1024;

@Controller()
export class WebhooksController implements OnModuleInit {
  constructor(
    private readonly host: HttpAdapterHost<FastifyAdapter>,
    private readonly database: Database,
    private readonly secrets: WebhookSecrets,
    private readonly events: HostEvents,
  ) {}

  /** A signature covers the bytes as they came, so no parser may get at them first. */
  onModuleInit(): void {
    this.host.httpAdapter.getInstance().addHook('onRequest', (request, _reply, done) => {
      if (request.routeOptions.url === api.webhook.path)
        request.raw.headers['content-type'] = 'application/octet-stream';
      done();
    });
  }

  @Handles(api.webhook)
  async receive({ request, query, reply }: Input<typeof api.webhook>): Promise<ResponseOf<typeof api.webhook>> {
    const { notification, deliveryId } = await this.verify(request, query.pipeline).catch((error: unknown) => {
      throw error instanceof InvalidWebhookError ? badRequest(error.message) : error;
    });
    if (!notification) return { message: 'Nothing starts from this kind of event.', pipelines: [] };
    const pipelines = await this.deliver(notification, deliveryId, query.pipeline);
    if (pipelines.length === 0) return { message: 'No pipeline follows this repository or pull request.', pipelines };
    const started = pipelines.flatMap(({ runIds }) => runIds);
    if (started.length > 0) void reply.status(201);
    return { message: started.length > 0 ? `Started run ${started.join(', ')}.` : 'No run was started.', pipelines };
  }

  private async verify(
    request: FastifyRequest,
    pipelineId?: number,
  ): Promise<{ notification?: Notification; deliveryId: string }> {
    const webhook = identify(request.headers);
    const secret = pipelineId === undefined ? this.secrets.ofInstallation() : await this.secrets.of(pipelineId);
    if (secret === undefined)
      throw unauthorized('PAWL_WEBHOOK_SECRET is not set. Use the address and secret that "pawl source show" prints.');
    const body = await bodyOf(request);
    if (!webhook.isSignedWith(secret, body))
      throw unauthorized("The webhook's signature or token does not match its secret");
    return { notification: webhook.read(body), deliveryId: webhook.idOf(body) };
  }

  /** A pipeline's own secret speaks for that pipeline alone. */
  private async deliver(notification: Notification, deliveryId: string, only?: number): Promise<HandledResource[]> {
    const keys = [...new Set(notification.urls.flatMap((url) => repositoryKey(url) ?? []))];
    const subscriptions = await this.database
      .table(subscriptionsTable)
      .find({ where: { repository: { in: keys }, pipelineId: only }, orderBy: { position: 'asc' } });
    const candidates = await this.database.table(pipelinesTable).find({
      where: {
        id: only,
        $or: [
          ...keys.map((key) => ({ scmUri: { contains: key.slice(key.indexOf('/') + 1) } })),
          { id: { in: subscriptions.map(({ pipelineId }) => pipelineId) } },
        ],
      },
      orderBy: { id: 'asc' },
    });

    const handled: HandledResource[] = [];
    for (const pipeline of candidates) {
      const event = await this.eventFor(pipeline.id, notification);
      if (!event) continue;
      if (keys.includes(repositoryKey(pipeline.repository.url) ?? ''))
        handled.push(await this.events.handle({ pipeline, event, deliveryId }));
      const own = subscriptions.filter(({ pipelineId }) => pipelineId === pipeline.id);
      if (own.length > 0 && notification.change.kind !== 'bare-comment')
        handled.push(
          await this.events.handle({ pipeline, event, deliveryId: `${deliveryId}-subscribed`, subscriptions: own }),
        );
    }
    return handled;
  }

  private async eventFor(pipelineId: number, { context, change }: Notification): Promise<HostEvent | undefined> {
    if (change.kind !== 'bare-comment') return { ...context, ...change };
    const last = await this.events.lastAbout(pipelineId, change.number);
    if (last?.kind !== 'pull-request') return undefined;
    return {
      ...context,
      kind: 'pull-request',
      action: 'commented',
      pullRequest: last.pullRequest,
      comment: change.comment,
    };
  }
}

async function bodyOf({ body }: FastifyRequest): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes <= MAX_BODY_BYTES) chunks.push(chunk);
  }
  if (bytes > MAX_BODY_BYTES) throw new ApiError(413, `A webhook may take at most ${MAX_BODY_BYTES >> 20} MiB`);
  return Buffer.concat(chunks);
}
