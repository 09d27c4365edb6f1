import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { type BlobContent, BlobStore, namesOf } from './blob-store';
import { elementsOf, escapeForS3, S3Client, S3Error, type S3Location } from './s3-client';

// S3 wants at least 5 MiB in every part but the last, and at most 10,000 parts.
const PART_BYTES = 8 * 1024 * 1024;

const pathOf = (key: string): string => namesOf(key).map(escapeForS3).join('/');

/** A blob of any size takes the memory of one part. */
export class S3BlobStore extends BlobStore {
  private readonly client: S3Client;

  constructor(location: S3Location) {
    super();
    this.client = new S3Client(location);
  }

  async put(key: string, content: BlobContent): Promise<void> {
    const path = pathOf(key);
    let upload: string | undefined;
    const parts: string[] = [];
    try {
      for await (const part of partsOf(content)) {
        if (upload === undefined && part.length < PART_BYTES) {
          await this.xml('PUT', path, part);
          return;
        }
        upload ??= await this.startUpload(path);
        const number = parts.length + 1;
        const { headers } = (await this.client.send('PUT', `${upload}&partNumber=${number}`, part)).resume();
        parts.push(`<Part><PartNumber>${number}</PartNumber><ETag>${headers.etag}</ETag></Part>`);
      }
      if (upload === undefined) await this.xml('PUT', path, '');
      else await this.completeUpload(upload, parts);
    } catch (error) {
      if (upload !== undefined) await this.xml('DELETE', upload).catch(() => undefined);
      throw error;
    }
  }

  async get(key: string): Promise<Readable | undefined> {
    try {
      return await this.client.send('GET', pathOf(key));
    } catch (error) {
      if (error instanceof S3Error && error.code === 'NoSuchKey') return undefined;
      throw error;
    }
  }

  async delete(key: string): Promise<void> {
    await this.xml('DELETE', pathOf(key));
  }

  private async startUpload(path: string): Promise<string> {
    const [id = ''] = elementsOf(await this.xml('POST', `${path}?uploads`), 'UploadId');
    return `${path}?uploadId=${escapeForS3(id)}`;
  }

  private async completeUpload(upload: string, parts: string[]): Promise<void> {
    const answer = await this.xml(
      'POST',
      upload,
      `<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`,
    );
    // This one request can fail after its status 200 has been sent.
    const [code] = elementsOf(answer, 'Code');
    if (code) throw new S3Error(`The S3 store could not complete an upload: ${code}.`, code, true);
  }

  private async xml(method: string, target: string, body?: Buffer | string): Promise<string> {
    return text(await this.client.send(method, target, body));
  }
}

/** Parts of exactly one size, which some stores insist on, and then the rest. */
async function* partsOf(content: BlobContent): AsyncIterable<Buffer> {
  let pending: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of typeof content === 'string' ? [Buffer.from(content)] : content) {
    pending.push(chunk);
    for (bytes += chunk.length; bytes >= PART_BYTES; bytes -= PART_BYTES) {
      const all = Buffer.concat(pending);
      pending = [all.subarray(PART_BYTES)];
      yield all.subarray(0, PART_BYTES);
    }
  }
  if (bytes > 0) yield Buffer.concat(pending);
}
