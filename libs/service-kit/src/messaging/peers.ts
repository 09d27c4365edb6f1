import type { Call, ServiceName } from '@pawl/contracts';
import type { Network } from './network';

/** Typed calls to other services. Never make one inside a transaction, and never change what it returns. */
export class Peers {
  constructor(private readonly network: Network) {}

  call<Request, Response>(
    call: Call<Request, Response>,
    request: NoInfer<Request>,
    service: ServiceName | undefined = call.service,
  ): Promise<Response> {
    if (!service) throw new Error(`Every service answers ${call.name}: name one.`);
    return this.network.call(service, call.name, request) as Promise<Response>;
  }
}
