import type { ServiceName } from '@pawl/contracts';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { invoke } from './dispatch';
import { InProcessTransport } from './in-process-transport';
import { Network, type NetworkMember } from './network';

/** All services in one process. */
export class EmbeddedNetwork extends Network {
  private readonly members = new Map<ServiceName, NetworkMember & { transport: InProcessTransport }>();

  join(member: NetworkMember): InProcessTransport {
    const transport = new InProcessTransport(member, (source, listener) =>
      this.member(source).storage.log.onSealed(listener),
    );
    this.members.set(member.name, { ...member, transport });
    return transport;
  }

  call(service: ServiceName, name: string, request: unknown): Promise<unknown> {
    return invoke(this.member(service).transport, name, request);
  }

  forward(service: ServiceName, request: IncomingMessage, response: ServerResponse): void {
    this.member(service).http.routing(request, response);
  }

  private member(name: ServiceName): NetworkMember & { transport: InProcessTransport } {
    const member = this.members.get(name);
    if (!member) throw new Error(`The service ${name} has not joined.`);
    return member;
  }
}
