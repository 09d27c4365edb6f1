import { Controller, type StreamableFile } from '@nestjs/common';
import { badRequest, cacheApi as api, forbidden, notFound, workflowCalls } from '@pawl/contracts';
import { Handles, type Input, Peers, Settings } from '@pawl/service-kit';
import { download } from '../blobs/download';
import { type Shelf, Shelves } from '../blobs/shelves';
import { uploadOf } from '../blobs/upload';
import { RunRecords } from '../records/run-records';
import { limits, MEGABYTE } from '../settings';
import { cachePrefix, cacheShelvesOf } from './cache-shelves';

type EntryInput = Pick<Input<typeof api.get>, 'caller' | 'params'>;

@Controller()
export class CachesController {
  constructor(
    private readonly records: RunRecords,
    private readonly shelves: Shelves,
    private readonly settings: Settings,
    private readonly peers: Peers,
  ) {}

  @Handles(api.get)
  async get({ query: { key }, reply, ...input }: Input<typeof api.get>): Promise<StreamableFile> {
    for (const shelf of (await this.shelvesOf(input)).read) {
      const entry = await this.shelves.find(shelf, key);
      if (!entry) continue;
      await this.shelves.markUsed(entry);
      const content = await this.shelves.open(entry);
      if (content) return download(reply, content, { name: 'cache.tar.gz', size: entry.size });
    }
    throw notFound(`The ${input.params.scope} cache has no "${key}"`);
  }

  @Handles(api.set)
  async set({ query: { key }, request, ...input }: Input<typeof api.set>): Promise<void> {
    const shelf = await this.writableShelf(input);
    const megabytes = this.settings.get(limits.cache);
    const refusal = `A cached path may take ${megabytes} MB when compressed (${limits.cache.variable})`;
    await this.shelves.put(shelf, uploadOf(request, { bytes: megabytes * MEGABYTE, refusal }), () => ({ name: key }));
  }

  @Handles(api.remove)
  async remove({ query: { key }, ...input }: Input<typeof api.remove>): Promise<void> {
    await this.shelves.remove({ ...(await this.writableShelf(input)), name: key });
  }

  @Handles(api.clear)
  async clear({ caller, params, query: { scope, cacheId } }: Input<typeof api.clear>): Promise<void> {
    await this.peers.call(workflowCalls.authorize, { caller, pipelineId: params.id, role: 'push' });
    if (cacheId !== undefined && scope === undefined) throw badRequest('"cacheId" needs a "scope"');
    await this.shelves.remove({ kind: 'caches', owner: { startsWith: cachePrefix(params.id, scope, cacheId) } });
  }

  private async writableShelf(input: EntryInput): Promise<Shelf> {
    const { write } = await this.shelvesOf(input);
    if (!write) throw forbidden("A pull request cannot change its pipeline's cache");
    return write;
  }

  private async shelvesOf({ caller, params }: EntryInput): Promise<{ read: Shelf[]; write?: Shelf }> {
    const build = await this.records.requireOpen(caller, params.id);
    const { prNumber } = await this.records.run(build.runId);
    const lineage = await this.records.lineage(await this.records.load(build.runId));
    const restartedRunIds = lineage.flatMap(({ inherited }) => inherited?.runId ?? []);
    return cacheShelvesOf(params.scope, { ...build, restartedRunIds, prNumber });
  }
}
