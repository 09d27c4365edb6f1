import { Controller } from '@nestjs/common';
import { operationsCalls, type ParkedMessage, type RetryResult, type ServiceStatus } from '@pawl/contracts';
import { Inbox, SealedLog } from '@pawl/event-store';
import { Answers } from '../messaging/decorators';
import { StatusReader } from './status-reader';

@Controller()
export class OperationsCallsController {
  constructor(
    private readonly log: SealedLog,
    private readonly inbox: Inbox,
    private readonly statusReader: StatusReader,
  ) {}

  @Answers(operationsCalls.countEvents)
  async countEvents(): Promise<{ events: number }> {
    await this.log.sealAll();
    return { events: (await this.log.head()).position };
  }

  @Answers(operationsCalls.status)
  status(): Promise<ServiceStatus> {
    return this.statusReader.read();
  }

  @Answers(operationsCalls.listParked)
  async listParked(page: { limit?: number; offset?: number }): Promise<ParkedMessage[]> {
    return (await this.inbox.parked(page)).map(({ event: { type, position, correlationId }, ...parked }) => ({
      ...parked,
      type,
      position,
      correlationId,
    }));
  }

  @Answers(operationsCalls.retryParked)
  async retryParked({ source, stream }: { source?: string; stream?: string }): Promise<RetryResult[]> {
    const results: RetryResult[] = [];
    for (const parked of await this.inbox.parkedStreams()) {
      if ((source ?? parked.source) !== parked.source || (stream ?? parked.stream) !== parked.stream) continue;
      results.push({ ...parked, ...(await this.inbox.retryParked(parked.source, parked.stream)) });
    }
    return results;
  }
}
