import { type BlobStore, FolderBlobStore, S3BlobStore } from '@pawl/blob-store';
import { defineSetting, type Settings } from '@pawl/service-kit';
import * as z from 'zod';

const bucket = defineSetting(
  'PAWL_S3_URL',
  z.url({ protocol: /^https?$/ }).optional(),
  'The bucket for logs, artifacts and caches, as https://HOST/BUCKET or https://BUCKET.HOST. Without it they are files.',
);
const region = defineSetting('PAWL_S3_REGION', z.string().default('us-east-1'), "The bucket's region.");
const keyId = defineSetting('PAWL_S3_ACCESS_KEY_ID', z.string(), 'PAWL_S3_URL needs an access key.');
const secret = defineSetting('PAWL_S3_SECRET_ACCESS_KEY', z.string(), 'PAWL_S3_URL needs an access key.');

export const s3Settings = { bucket, region, keyId, secret };

/** The S3 bucket if one is set, and otherwise `folder`. */
export function openBlobStore(settings: Settings, folder: string): BlobStore {
  const url = settings.get(bucket);
  if (url === undefined) return new FolderBlobStore(folder);
  return new S3BlobStore({
    url,
    region: settings.get(region),
    accessKeyId: settings.get(keyId),
    secretAccessKey: settings.get(secret),
  });
}
