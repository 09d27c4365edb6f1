import { Injectable } from '@nestjs/common';
import { type RepositoryAccess, sourceCalls } from '@pawl/contracts';
import { Mirrors, type Remote, type Snapshot, type SnapshotRequest } from '@pawl/scm';
import { Installation, Peers } from '@pawl/service-kit';
import path from 'node:path';

export type SourceRequest = SnapshotRequest & RepositoryAccess;

/** Reads repositories with their pipelines' credentials, which this service never stores. */
@Injectable()
export class Snapshots {
  private readonly mirrors: Mirrors;

  constructor(
    installation: Installation,
    private readonly peers: Peers,
  ) {
    this.mirrors = new Mirrors(path.join(installation.cacheDirectory, 'mirrors'));
  }

  /** Throws a `GitError` if the repository or the commit cannot be read. */
  async open(request: SourceRequest): Promise<Snapshot> {
    const { credential } = await this.remote(request.repository.url, request);
    return this.mirrors.open({ ...request, credential });
  }

  async remote(url: string, { pipelineId, credential }: RepositoryAccess): Promise<Remote> {
    if (credential || pipelineId === undefined || url.startsWith('file:')) return { url, credential };
    return { url, ...(await this.peers.call(sourceCalls.credential, { pipelineId, url })) };
  }
}
