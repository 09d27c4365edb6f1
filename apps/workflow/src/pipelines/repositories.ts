import { Injectable } from '@nestjs/common';
import {
  badRequest,
  type Compiled,
  configParserCalls,
  conflict,
  forbidden,
  isClusterAdmin,
  notFound,
  type Principal,
  type Repository,
  type RepositoryAccess,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { InvalidCheckoutUrlError, parseCheckoutUrl } from '@pawl/scm';
import { Peers } from '@pawl/service-kit';
import { requireFittingCredential } from '../source/sources';
import { pipelinesTable, scmUriOf } from './pipelines.view';

/** The repositories that people ask pipelines to follow. */
@Injectable()
export class Repositories {
  constructor(
    private readonly database: Database,
    private readonly peers: Peers,
  ) {}

  async resolve(
    caller: Principal,
    checkoutUrl: string,
    access: RepositoryAccess,
    rootDir?: string,
  ): Promise<Repository> {
    const { url, branch, rootDir: folder = rootDir } = parse(checkoutUrl);
    if (url.startsWith('file:') && !isClusterAdmin(caller))
      throw forbidden('Only an administrator may use a file:// URL');
    requireFittingCredential(url, access.credential);
    return {
      url,
      branch: branch ?? (await this.peers.call(configParserCalls.defaultBranch, { url, ...access })).branch,
      rootDir: normalizeFolder(folder),
    };
  }

  /** Gives undefined if the branch exists but its file is broken; the first run will show why. */
  async compileHead(repository: Repository, access: RepositoryAccess): Promise<Compiled | undefined> {
    const head = await this.peers.call(configParserCalls.compileHead, { ...repository, ...access });
    if (!('reason' in head)) return head;
    if (!head.commit) throw notFound(head.reason);
    return undefined;
  }

  /** Fails if a pipeline other than `exceptId` follows the repository. In a transaction, that holds until its end. */
  async requireUnclaimed(repository: Repository, exceptId?: number): Promise<void> {
    const scmUri = scmUriOf(repository);
    const existing = await this.database.transaction(async () => {
      await this.database.lock(`repository/${scmUri}`);
      return this.database.table(pipelinesTable).findOne({ scmUri, id: { not: exceptId } });
    });
    if (existing) throw conflict(`Pipeline already exists with the ID: ${existing.id}`, { existingId: existing.id });
  }
}

function parse(checkoutUrl: string): ReturnType<typeof parseCheckoutUrl> {
  try {
    return parseCheckoutUrl(checkoutUrl);
  } catch (error) {
    throw error instanceof InvalidCheckoutUrlError ? badRequest(error.message) : error;
  }
}

function normalizeFolder(folder = ''): string | undefined {
  const parts = folder.split('/').filter((part) => part !== '' && part !== '.');
  if (parts.includes('..') || /\p{Cc}/u.test(folder))
    throw badRequest('rootDir must be a folder inside the repository');
  return parts.join('/') || undefined;
}
