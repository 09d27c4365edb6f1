import { Controller, type StreamableFile } from '@nestjs/common';
import { forbidden, found, runDataApi as api } from '@pawl/contracts';
import { Handles, type Input, Keyring, Settings } from '@pawl/service-kit';
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { pipeline } from 'node:stream';
import { download } from '../blobs/download';
import { type Shelf, Shelves } from '../blobs/shelves';
import { uploadOf } from '../blobs/upload';
import { RunRecords } from '../records/run-records';
import { limits, MEGABYTE } from '../settings';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const NAME = 'pipelinectl';

const shelfOf = (buildId: number): Shelf => ({ kind: 'run-data', owner: String(buildId) });

/** People keep API keys in `set_env`, so all of a build's pipelinectl data is encrypted as it streams to the store. */
@Controller()
export class RunDataController {
  constructor(
    private readonly records: RunRecords,
    private readonly shelves: Shelves,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
  ) {}

  @Handles(api.save)
  async save({ caller, params, request }: Input<typeof api.save>): Promise<void> {
    const { runId, buildId } = await this.records.requireOpen(caller, params.id);
    const megabytes = this.settings.get(limits.runData);
    const refusal = `A build may save ${megabytes} MB with pipelinectl (${limits.runData.variable})`;
    const content = uploadOf(request, { bytes: megabytes * MEGABYTE, refusal });
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.keyOf(buildId), nonce);
    async function* encrypted(): AsyncIterable<Buffer> {
      for await (const chunk of content) yield cipher.update(chunk);
      yield cipher.final();
    }
    const { size } = await this.shelves.put(shelfOf(buildId), encrypted(), () => ({
      name: NAME,
      seal: Buffer.concat([nonce, cipher.getAuthTag()]).toString('base64'),
    }));
    await this.records.report({ runId, buildId }, () =>
      Promise.resolve({ type: 'RunDataSaved', runId, buildId, bytes: size }),
    );
  }

  @Handles(api.load)
  async load({ caller, params: { id, from }, reply }: Input<typeof api.load>): Promise<StreamableFile> {
    const build = await this.records.requireOpen(caller, id);
    const record = await this.records.load(build.runId);
    if (!(await this.records.dataSources(build.buildId, record)).includes(from))
      throw forbidden(`Build ${from} has saved no data for this build`);
    const expired = `The pipelinectl data of build ${from} has expired`;
    const stored = found(await this.shelves.find(shelfOf(from), NAME), expired);
    const seal = Buffer.from(stored.seal ?? '', 'base64');
    const decipher = createDecipheriv(CIPHER, this.keyOf(from), seal.subarray(0, NONCE_BYTES));
    decipher.setAuthTag(seal.subarray(NONCE_BYTES));
    // With no length announced, content that fails its check at the end reaches the reader as a broken download.
    pipeline(found(await this.shelves.open(stored), expired), decipher, () => undefined);
    return download(reply, decipher, { name: `${NAME}.tar.gz` });
  }

  private keyOf(buildId: number): Buffer {
    return this.keyring.key(`run-data/${buildId}`);
  }
}
