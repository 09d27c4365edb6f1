import { Controller, type StreamableFile } from '@nestjs/common';
import { ApiError, type Artifact, artifactApi as api, found, notFound } from '@pawl/contracts';
import { Handles, type Input } from '@pawl/service-kit';
import type { FastifyReply } from 'fastify';
import { Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import { download } from '../blobs/download';
import { type ShelvedBlob, Shelves } from '../blobs/shelves';
import { Artifacts, uploadsOf } from './artifacts';

// Screwdriver's clients find a build's artifacts through this file.
const LISTING = 'manifest.txt';

const expired = ({ name, digest }: Artifact): ApiError =>
  new ApiError(410, `The artifact "${name}" has expired. Its digest was ${digest}`);

@Controller()
export class ArtifactDownloadsController {
  constructor(
    private readonly artifacts: Artifacts,
    private readonly shelves: Shelves,
  ) {}

  @Handles(api.getAll)
  async getAll({ caller, params, reply }: Input<typeof api.getAll>): Promise<StreamableFile> {
    return this.zip(reply, params.id, await this.artifacts.visibleTo(caller, params.id), 'SD_ARTIFACTS.zip');
  }

  @Handles(api.get)
  async get({ caller, params, query, reply }: Input<typeof api.get>): Promise<StreamableFile> {
    const all = await this.artifacts.visibleTo(caller, params.id);
    const name = params['*'].replace(/^\.\/|\/$/g, '');
    const inline = query.type === 'preview';
    if (query.dir) {
      const inside = all.filter((artifact) => artifact.name.startsWith(`${name}/`));
      return this.zip(reply, params.id, inside, `${name}_dir.zip`);
    }
    const named = all.find((artifact) => artifact.name === name);
    if (!named && name === LISTING)
      return download(reply, Readable.from(all.map((artifact) => `./${artifact.name}\n`)), { name, inline });
    const artifact = found(named, `The build has no artifact "${name}"`);
    const content = await this.open(artifact, await this.shelves.find(uploadsOf(params.id), artifact.digest));
    void reply.header('etag', `"${artifact.digest}"`);
    return download(reply, content, { ...artifact, inline });
  }

  private async open(artifact: Artifact, upload: ShelvedBlob | undefined): Promise<Readable> {
    const content = upload && (await this.shelves.open(upload));
    if (!content) throw expired(artifact);
    return content;
  }

  private async zip(
    reply: FastifyReply,
    buildId: number,
    artifacts: Artifact[],
    name: string,
  ): Promise<StreamableFile> {
    if (artifacts.length === 0) throw notFound('The build has no artifacts there');
    const uploads = new Map((await this.shelves.list(uploadsOf(buildId))).map((upload) => [upload.digest, upload]));
    const missing = artifacts.find(({ digest }) => !uploads.has(digest));
    if (missing) throw expired(missing);

    const zip = new ZipFile();
    const output = zip.outputStream as Readable;
    const fail = (error: Error): void => void output.destroy(error);
    let reading: Readable | undefined;
    zip.on('error', fail);
    output.once('close', () => reading?.destroy());
    for (const artifact of artifacts) {
      zip.addReadStreamLazy(artifact.name, { size: artifact.size }, (give) => {
        if (output.destroyed) return;
        this.open(artifact, uploads.get(artifact.digest)).then((content) => {
          if (output.destroyed) content.destroy();
          else give(null, (reading = content.on('error', fail)));
        }, fail);
      });
    }
    zip.end();
    return download(reply, output, { name });
  }
}
