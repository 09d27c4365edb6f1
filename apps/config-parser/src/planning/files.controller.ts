import { Controller } from '@nestjs/common';
import { LIMITS } from '@pawl/config-schema';
import { cnbCalls, type FileAnswer, type FileQuestion } from '@pawl/contracts';
import { GitError, type Revision, type Snapshot } from '@pawl/scm';
import { Answers } from '@pawl/service-kit';
import { Snapshots } from './snapshots';

/** Reads the files that a .cnb.yml refers to. The workflow service has decided who may. */
@Controller()
export class FilesController {
  constructor(private readonly snapshots: Snapshots) {}

  @Answers(cnbCalls.readFile)
  async readFile(question: FileQuestion): Promise<FileAnswer> {
    try {
      const snapshot = await this.open(question);
      const content = await snapshot.readFile(question.path);
      if (!content) return { unreadable: `it does not exist at commit ${snapshot.commit.sha}` };
      if (content.length > LIMITS.fileBytes) return { unreadable: `it is larger than ${LIMITS.fileBytes / 1024} KiB` };
      return { base64: content.toString('base64') };
    } catch (error) {
      if (error instanceof GitError) return { unreadable: `its repository cannot be read: ${error.message}` };
      throw error;
    }
  }

  private async open({ pipelineId, repository, revision }: FileQuestion): Promise<Snapshot> {
    const request = { pipelineId, repository };
    if (revision) {
      const { sha, tag, pullRequest } = revision;
      const kind: Revision | undefined =
        tag === undefined ? pullRequest && { kind: 'pull-request', ...pullRequest } : { kind: 'tag', name: tag };
      return this.snapshots.open({ ...request, revision: kind, sha });
    }
    // A URL does not say whether it names a commit, a branch or a tag.
    const name = repository.branch;
    if (/^[0-9a-f]{40}$/.test(name)) return this.snapshots.open({ ...request, sha: name });
    return this.snapshots.open(request).catch((error: unknown) => {
      if (!(error instanceof GitError) || !error.message.startsWith('it has no')) throw error;
      return this.snapshots.open({ ...request, revision: { kind: 'tag', name } });
    });
  }
}
