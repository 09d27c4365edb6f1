import { startS3Server, temporaryFolder } from '@pawl/testing';
import { hash, randomBytes } from 'node:crypto';
import { buffer, text } from 'node:stream/consumers';
import { FolderBlobStore, S3BlobStore } from '.';

let s3;
beforeAll(async () => (s3 = await startS3Server()));
afterAll(() => s3.stop());

const MEGABYTE = 1024 * 1024;

async function* inPieces(bytes, failure = undefined) {
  for (let start = 0; start < bytes.length; start += 70_001) yield bytes.subarray(start, start + 70_001);
  if (failure) throw failure;
}

describe.each([
  ['a folder', () => new FolderBlobStore(temporaryFolder())],
  ['S3', () => new S3BlobStore(s3.location)],
])('blobs in %s', (_name, open) => {
  it('stores, replaces and deletes', async () => {
    const store = open();
    const key = "logs/1/a b+(é)'";
    await store.put(key, 'old');
    await store.put(key, 'nëw');
    expect(await text(await store.get(key))).toBe('nëw');
    await store.delete(key);
    await store.delete(key);
    expect(await store.get(key)).toBeUndefined();
  });

  it.each([0, 8 * MEGABYTE, 17 * MEGABYTE])('streams %d bytes', async (size) => {
    const store = open();
    const bytes = randomBytes(size);
    await store.put(`big/${size}`, inPieces(bytes));
    expect(hash('sha256', await buffer(await store.get(`big/${size}`)))).toBe(hash('sha256', bytes));
  });

  it.each([10, 9 * MEGABYTE])('keeps the old content if the new breaks off after %d bytes', async (size) => {
    const store = open();
    await store.put('kept', 'old');
    await expect(store.put('kept', inPieces(Buffer.alloc(size), new Error('cut')))).rejects.toThrow('cut');
    expect(await text(await store.get('kept'))).toBe('old');
  });

  it.each(['../out', 'a/../../out', '/absolute', ''])('refuses the key "%s"', (key) =>
    expect(open().put(key, 'x')).rejects.toThrow('not a blob key'),
  );
});

it('names the cause when S3 refuses, and does not take a missing bucket for a missing blob', async () => {
  const stranger = new S3BlobStore({ ...s3.location, accessKeyId: 'unknown' });
  await expect(stranger.put('a', 'x')).rejects.toThrow('InvalidAccessKeyId');
  await expect(new S3BlobStore({ ...s3.location, url: `${s3.location.url}-absent` }).get('a')).rejects.toThrow(
    'NoSuchBucket',
  );
});

it('asks to be tried again when S3 is away', async () => {
  const gone = await startS3Server();
  await gone.stop();
  await expect(new S3BlobStore(gone.location).put('a', 'x')).rejects.toMatchObject({ statusCode: 503 });
});
