import type { CustomTransportStrategy, Server } from '@nestjs/microservices';
import type { ServiceName } from '@pawl/contracts';
import type { ErrorReporter, Storage, View } from '@pawl/event-store';
import type { FastifyInstance } from 'fastify';
import type { IncomingMessage, ServerResponse } from 'node:http';

export interface NetworkMember {
  readonly name: ServiceName;
  readonly storage: Storage;
  readonly views: readonly View[];
  readonly http: FastifyInstance;
  readonly report: ErrorReporter;
}

/** How services reach each other. */
export abstract class Network {
  /** Gives the transport that brings events and calls to the member's handlers. */
  abstract join(member: NetworkMember): Server & CustomTransportStrategy;
  /** Throws the service's ApiError, or a TransientError if it cannot be reached. */
  abstract call(service: ServiceName, name: string, request: unknown): Promise<unknown>;
  /** Hands a request whose body is unread to a service, which answers it. */
  abstract forward(service: ServiceName, request: IncomingMessage, response: ServerResponse): void;
}
