import { Controller } from '@nestjs/common';
import {
  ApiError,
  type Artifact,
  artifactApi as api,
  badRequest,
  metadataCalls,
  type ResponseOf,
} from '@pawl/contracts';
import { Documents } from '@pawl/event-store';
import { MAX_ARTIFACTS } from '@pawl/meta';
import { Answers, Handles, type Input, Settings } from '@pawl/service-kit';
import { Shelves } from '../blobs/shelves';
import { uploadOf } from '../blobs/upload';
import { RunRecords } from '../records/run-records';
import { limits, MEGABYTE } from '../settings';
import { Artifacts, uploadsOf } from './artifacts';

const tooMany = (): ApiError => new ApiError(413, `A build may have at most ${MAX_ARTIFACTS} artifacts`);
const bytesOf = (blobs: { size: number }[]): number => blobs.reduce((sum, { size }) => sum + size, 0);

@Controller()
export class ArtifactsController {
  constructor(
    private readonly artifacts: Artifacts,
    private readonly records: RunRecords,
    private readonly shelves: Shelves,
    private readonly documents: Documents,
    private readonly settings: Settings,
  ) {}

  @Handles(api.upload)
  async upload({ caller, params, request }: Input<typeof api.upload>): Promise<ResponseOf<typeof api.upload>> {
    await this.records.requireOpen(caller, params.id);
    const shelf = uploadsOf(params.id);
    const used = await this.shelves.usage(shelf);
    if (used.count >= MAX_ARTIFACTS) throw tooMany();
    const megabytes = this.settings.get(limits.artifacts);
    const allowed = megabytes * MEGABYTE;
    const refusal = `A build's artifacts may take ${megabytes} MB in all (${limits.artifacts.variable})`;
    const content = uploadOf(request, { bytes: allowed - used.bytes, refusal });
    const { size, digest, blob } = await this.shelves.put(shelf, content, (name) => ({ name }));
    // Uploads that ran side by side each saw the same room.
    if ((await this.shelves.usage(shelf)).bytes > allowed) {
      await this.shelves.remove({ ...shelf, blob });
      throw new ApiError(413, refusal);
    }
    return { size, digest };
  }

  @Handles(api.record)
  async record({ caller, params, body }: Input<typeof api.record>): Promise<void> {
    const { runId, buildId } = await this.records.requireOpen(caller, params.id);
    const sizes = new Map((await this.shelves.list(uploadsOf(buildId))).map(({ digest, size }) => [digest, size]));
    await this.records.report({ runId, buildId }, async (record) => {
      const byName = new Map((await this.artifacts.inRecord(record, buildId)).map((each) => [each.name, each]));
      for (const { name, digest } of body) {
        const size = sizes.get(digest ?? '');
        if (digest === undefined) byName.delete(name);
        else if (size === undefined) throw badRequest(`The build has uploaded nothing with the digest of "${name}"`);
        else byName.set(name, { name, size, digest });
      }
      if (byName.size > MAX_ARTIFACTS) throw tooMany();
      const all = [...byName.values()].sort((one, other) => (one.name < other.name ? -1 : 1));
      const manifest = await this.documents.put(all);
      return { type: 'ArtifactsRecorded', runId, buildId, manifest, count: all.length, bytes: bytesOf(all) };
    });
  }

  @Handles(api.list)
  async list({ caller, params }: Input<typeof api.list>): Promise<ResponseOf<typeof api.list>> {
    const artifacts = await this.artifacts.visibleTo(caller, params.id);
    const kept = new Set((await this.shelves.list(uploadsOf(params.id))).map(({ digest }) => digest));
    return artifacts.map((artifact) => ({ ...artifact, expired: !kept.has(artifact.digest) }));
  }

  @Answers(metadataCalls.artifacts)
  async digests({ runId, buildId }: { runId: number; buildId: number }): Promise<Artifact[]> {
    return this.artifacts.inRecord(await this.records.load(runId), buildId);
  }
}
