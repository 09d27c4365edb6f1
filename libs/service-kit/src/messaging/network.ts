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

/** Brings events and calls to a service's handlers. The optional parts are for one that has a broker. */
export type Transport = Pick<Server, 'getHandlers'> &
  CustomTransportStrategy & {
    consumerIsDead?(): boolean;
    brokerStatus?(): Promise<{ consuming?: boolean; unpublished: number }>;
  };

/** How services reach each other. */
export abstract class Network {
  abstract join(member: NetworkMember): Transport;
  /** Throws the service's ApiError, or a TransientError if it cannot be reached. */
  abstract call(service: ServiceName, name: string, request: unknown): Promise<unknown>;
  /** Hands a request whose body is unread to a service, which answers it. */
  abstract forward(service: ServiceName, request: IncomingMessage, response: ServerResponse): void;
}
