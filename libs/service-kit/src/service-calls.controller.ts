import { Controller } from '@nestjs/common';
import { type SealedEvent, serviceCalls } from '@pawl/contracts';
import { Documents, SealedLog } from '@pawl/event-store';
import { Answers } from './messaging/decorators';

@Controller()
export class ServiceCallsController {
  constructor(
    private readonly log: SealedLog,
    private readonly documents: Documents,
  ) {}

  @Answers(serviceCalls.readLog)
  async readLog({ after, limit }: { after: number; limit: number }): Promise<SealedEvent[]> {
    // A full page needs no write, so a rebuild can read it while this service's writers are locked out by its own.
    const sealed = await this.log.read(after, limit);
    if (sealed.length === limit) return sealed;
    await this.log.sealAll();
    return [...sealed, ...(await this.log.read(after + sealed.length, limit - sealed.length))];
  }

  @Answers(serviceCalls.readDocument)
  async readDocument({ digest }: { digest: string }): Promise<{ json?: string }> {
    return { json: await this.documents.json(digest) };
  }
}
