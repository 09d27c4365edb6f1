import { SERVICE_NAMES, type ServiceName } from '@pawl/contracts';
import { invoke, type Keyring, Network, type NetworkMember, type Settings, type Transport } from '@pawl/service-kit';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { Calls } from './http/calls';
import { forward } from './http/forward';
import { holdRequests } from './http/hold-requests';
import { Upstream } from './http/upstream';
import { Broker } from './kafka/broker';
import { KafkaTransport } from './kafka/kafka-transport';
import { catchUpSeconds, consumerTimeoutSeconds, serviceUrls } from './settings';

/** One service to a process. Events travel through Kafka, and calls and requests over HTTP. */
export class ClusterNetwork extends Network {
  private readonly upstreams: Record<ServiceName, Upstream>;
  private readonly calls: Calls;
  private readonly broker: Broker;
  private own?: { name: ServiceName; transport: Transport };

  constructor(
    private readonly settings: Settings,
    keyring: Keyring,
  ) {
    super();
    const upstreams = SERVICE_NAMES.map((name) => [name, new Upstream(name, settings.get(serviceUrls[name]))]);
    this.upstreams = Object.fromEntries(upstreams) as Record<ServiceName, Upstream>;
    this.calls = new Calls(keyring);
    this.broker = new Broker(settings);
  }

  join(member: NetworkMember): Transport {
    const transport = new KafkaTransport(member, this.broker, {
      catchUpMs: this.settings.get(catchUpSeconds) * 1000,
      timeoutMs: this.settings.get(consumerTimeoutSeconds) * 1000,
    });
    holdRequests(member.http, transport.started);
    this.calls.answer(member, transport);
    this.own = { name: member.name, transport };
    return transport;
  }

  call(service: ServiceName, name: string, request: unknown): Promise<unknown> {
    return service === this.own?.name
      ? invoke(this.own.transport, name, request)
      : this.calls.ask(this.upstreams[service], name, request);
  }

  forward(service: ServiceName, request: IncomingMessage, response: ServerResponse): void {
    void forward(this.upstreams[service], request, response);
  }
}
