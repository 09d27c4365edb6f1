import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import { allEndpoints, type ServiceName } from '@pawl/contracts';
import { Network } from '@pawl/service-kit';
import type { FastifyReply, FastifyRequest } from 'fastify';
import createRouter, { type HTTPMethod } from 'find-my-way';
import { ApiTokens } from '../auth/api-tokens';

/** Turns a request's credential into a JWT, and hands the request to the service that owns its route. */
@Injectable()
export class Routing implements OnModuleInit {
  private readonly owners = createRouter({ maxParamLength: 500, querystringParser: () => ({}) });

  constructor(
    private readonly host: HttpAdapterHost<FastifyAdapter>,
    private readonly network: Network,
    private readonly tokens: ApiTokens,
  ) {
    for (const { method, path, service } of allEndpoints) this.owners.on(method, path, () => undefined, service);
  }

  onModuleInit(): void {
    this.host.httpAdapter.getInstance().addHook('onRequest', (request, reply, done) => {
      this.route(request, reply);
      done();
    });
  }

  private route({ raw, headers, method, url }: FastifyRequest, reply: FastifyReply): void {
    const token = /^Bearer (\S+)$/i.exec(headers.authorization ?? '')?.[1];
    if (token) raw.headers.authorization = `Bearer ${this.tokens.exchange(token)}`;

    const owner = this.owners.find(method as HTTPMethod, url)?.store as ServiceName | undefined;
    if (owner === undefined || owner === 'gateway') return;
    void reply.hijack();
    this.network.forward(owner, raw, reply.raw);
  }
}
