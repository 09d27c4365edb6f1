import { Controller } from '@nestjs/common';
import { type GitCredential, sourceCalls } from '@pawl/contracts';
import { Answers } from '@pawl/service-kit';
import { GitCredentials } from './git-credentials';

@Controller()
export class SourceController {
  constructor(private readonly credentials: GitCredentials) {}

  @Answers(sourceCalls.credential)
  async credential({ pipelineId }: { pipelineId: number }): Promise<{ credential?: GitCredential }> {
    return { credential: await this.credentials.of(pipelineId) };
  }
}
