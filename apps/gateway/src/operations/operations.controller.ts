import { Controller } from '@nestjs/common';
import {
  operationsApi as api,
  operationsCalls,
  pageOf,
  type ParkedMessage,
  type ResponseOf,
  type RetryResult,
  SERVICE_NAMES,
} from '@pawl/contracts';
import { TransientError } from '@pawl/event-store';
import { Handles, type Input, Peers } from '@pawl/service-kit';

@Controller()
export class OperationsController {
  constructor(private readonly peers: Peers) {}

  @Handles(api.services)
  services(): Promise<ResponseOf<typeof api.services>> {
    return Promise.all(
      SERVICE_NAMES.map(async (name) => {
        try {
          return { name, status: await this.peers.call(operationsCalls.status, {}, name) };
        } catch (error) {
          if (error instanceof TransientError) return { name, error: error.message };
          throw error;
        }
      }),
    );
  }

  @Handles(api.parked)
  parked({ params, query }: Input<typeof api.parked>): Promise<ParkedMessage[]> {
    return this.peers.call(operationsCalls.listParked, pageOf(query), params.service);
  }

  @Handles(api.retryParked)
  retryParked({ params, body }: Input<typeof api.retryParked>): Promise<RetryResult[]> {
    return this.peers.call(operationsCalls.retryParked, body, params.service);
  }
}
