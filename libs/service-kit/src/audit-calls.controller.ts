import { Controller } from '@nestjs/common';
import {
  auditLogCalls,
  found,
  type LogSearchRequest,
  rebuildCalls,
  type RebuildJob,
  sealCalls,
  type SealedEvent,
} from '@pawl/contracts';
import { LogSearch, RebuildJobs, SealedLog } from '@pawl/event-store';
import { Answers } from './messaging/decorators';

/** What every service answers for an audit. */
@Controller()
export class AuditCallsController {
  constructor(
    private readonly log: SealedLog,
    private readonly search: LogSearch,
    private readonly rebuilds: RebuildJobs,
  ) {}

  @Answers(sealCalls.head)
  async head(): Promise<{ position: number; hash: string }> {
    await this.log.sealAll();
    return this.log.head();
  }

  @Answers(auditLogCalls.search)
  searchLog(request: LogSearchRequest): Promise<SealedEvent[]> {
    return this.search.find(request, request.limit);
  }

  @Answers(rebuildCalls.start)
  startRebuild({ check }: { check: boolean }): Promise<RebuildJob> {
    return this.rebuilds.start(check);
  }

  @Answers(rebuildCalls.get)
  async getRebuild({ id }: { id: string }): Promise<RebuildJob> {
    return found(await this.rebuilds.get(id), `Rebuild ${id} does not exist`);
  }
}
