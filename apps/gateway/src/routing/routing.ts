import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import { allEndpoints, type Endpoint } from '@pawl/contracts';
import { Network } from '@pawl/service-kit';
import type { FastifyReply, FastifyRequest } from 'fastify';
import createRouter, { type HTTPMethod } from 'find-my-way';
import { Admission } from '../auth/admission';

/** Hands each admitted request to the service that owns its route. */
@Injectable()
export class Routing implements OnModuleInit {
  private readonly owners = createRouter({
    maxParamLength: 500,
    ignoreTrailingSlash: true,
    querystringParser: () => ({}),
  });

  constructor(
    private readonly host: HttpAdapterHost<FastifyAdapter>,
    private readonly network: Network,
    private readonly admission: Admission,
  ) {
    for (const endpoint of allEndpoints) {
      for (const path of [endpoint.path, ...(endpoint.aliases ?? [])])
        this.owners.on(endpoint.method, path, () => undefined, endpoint);
    }
  }

  onModuleInit(): void {
    this.host.httpAdapter.getInstance().addHook('onRequest', (request, reply) => this.route(request, reply));
  }

  private async route(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const endpoint = this.owners.find(request.method as HTTPMethod, request.url)?.store as Endpoint | undefined;
    await this.admission.admit(request, reply, endpoint);
    if (endpoint === undefined || endpoint.service === 'gateway') return;
    void reply.hijack();
    this.network.forward(endpoint.service, request.raw, reply.raw);
  }
}
