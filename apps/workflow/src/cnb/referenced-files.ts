import { Injectable } from '@nestjs/common';
import { type Asker, isUrl, parseFileUrl, parseVariableFile, refusalToShare } from '@pawl/cnb-rules';
import { cnbCalls, type FileAnswer } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { repositoryKey, repositoryName } from '@pawl/scm';
import { Peers } from '@pawl/service-kit';
import { proposalOf } from '@pawl/workflow-engine';
import path from 'node:path';
import { rolesTable } from '../access/roles.view';
import type { Build } from '../builds/build-lookup';
import { type PipelineRow, pipelinesTable } from '../pipelines/pipelines.view';
import { GitCredentials } from '../source/git-credentials';

// A stranger must not learn from the wording which private repositories and files there are.
const CLOSED = 'no repository that Pawl knows has this file and is open to this pipeline';

/** Without the port, so that a repository's web address and its SSH address agree. */
const hostOf = (url: string): string => repositoryName(url).host.replace(/:\d+$/, '').toLowerCase();

/** The one place that decides which files a .cnb.yml may read. A URL is never fetched: it only names a repository. */
@Injectable()
export class ReferencedFiles {
  constructor(
    private readonly database: Database,
    private readonly peers: Peers,
    private readonly credentials: GitCredentials,
  ) {}

  forBuild(
    { run: { request, commit, actor }, variant }: Build,
    reference: string,
    image?: string,
  ): Promise<FileAnswer> {
    const { pipelineId, repository, tag, origin } = request;
    const proposal = proposalOf(request);
    if (isUrl(reference)) {
      const asker = {
        branch: tag ?? request.cnb?.branch ?? repository.branch,
        event: variant.cnb?.event,
        image,
        isProposal: proposal !== undefined,
      };
      // Only these two are started by a user of Pawl. A pipeline's token has the name of its maker, but not the roles.
      const byHand = (origin === 'manual' || origin === 'restart') && request.cnb?.startedBy === undefined;
      const user = byHand ? /^user:(.+)/.exec(actor)?.[1] : undefined;
      return this.byUrl({ url: repository.url, pipelineId }, reference, asker, user);
    }
    return this.peers.call(cnbCalls.readFile, {
      pipelineId,
      repository,
      path: path.posix.join(repository.rootDir ?? '', reference),
      revision: { sha: commit.sha, tag, pullRequest: proposal && { number: proposal.number, ref: proposal.ref } },
    });
  }

  async byUrl(
    from: { url: string; pipelineId?: number },
    reference: string,
    asker: Omit<Asker, 'isPublic'> = {},
    user?: string,
  ): Promise<FileAnswer> {
    const file = parseFileUrl(reference);
    if (!file) return { unreadable: 'a URL must look like https://HOST/GROUP/NAME/-/blob/BRANCH/PATH' };
    const ownHost = hostOf(from.url);
    const read = (pipelineId: number | undefined, url: string): Promise<FileAnswer> =>
      this.peers.call(cnbCalls.readFile, { pipelineId, repository: { url, branch: file.ref }, path: file.path });
    const slug = repositoryName(from.url).name;
    const named = await this.database
      .table(pipelinesTable)
      .find({ where: { name: file.slug }, orderBy: { id: 'asc' } });
    // Files that came from CNB still name its host, and mean the repository next door. A third host could be anyone's.
    const [owner, ...others] =
      [file.host, ownHost]
        .map((host) => named.filter(({ repository }) => hostOf(repository.url) === host))
        .find((rows) => rows.length > 0) ?? [];
    if (owner ? repositoryKey(owner.repository.url) === repositoryKey(from.url) : file.slug === slug)
      return read(from.pipelineId, from.url);
    if (!owner) return { unreadable: CLOSED };

    const isPublic = (await Promise.all([owner, ...others].map((pipeline) => this.isPublic(pipeline)))).every(Boolean);
    const mayRead =
      user !== undefined &&
      (await this.database.table(rolesTable).findOne({ pipelineId: owner.id, username: user })) !== undefined;
    const answer = await read(owner.id, owner.repository.url);
    const closed = (why: string): FileAnswer => ({ unreadable: isPublic || mayRead ? why : CLOSED });
    if ('unreadable' in answer) return closed(answer.unreadable);
    const sameHost = hostOf(owner.repository.url) === ownHost;
    const refusal = refusalToShare(listsOf(file.path, answer.base64), {
      ...asker,
      slug: sameHost ? slug : undefined,
      isPublic,
      mayRead,
    });
    return refusal === undefined ? answer : closed(refusal);
  }

  /** A pipeline may be open to all while its repository is not. */
  private async isPublic({ id, private: isPrivate, repository }: PipelineRow): Promise<boolean> {
    return !isPrivate && !(await this.credentials.has(id, repository.url));
  }
}

function listsOf(name: string, base64: string): Record<string, unknown> {
  const content = Buffer.from(base64, 'base64');
  try {
    return parseVariableFile({ name, content });
  } catch {
    // Lists that cannot be read admit nobody.
    return /allow_(slugs|branches|events|images)/.test(content.toString()) ? { allow_slugs: [] } : {};
  }
}
