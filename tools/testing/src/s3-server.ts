import { temporaryFolder } from './temporary-folder';

export interface TestS3Server {
  /** As S3BlobStore takes it. */
  location: { url: string; region: string; accessKeyId: string; secretAccessKey: string };
  /** The settings that point Pawl at it. */
  env: Record<string, string>;
  /** Where it keeps its objects. */
  directory: string;
  stop(): Promise<void>;
}

/** An S3 server on loopback with one empty bucket. */
export async function startS3Server(): Promise<TestS3Server> {
  // Most tests never need it, and it takes a while to load.
  const { default: S3rver } = await import('s3rver');
  const directory = temporaryFolder();
  const buckets = [{ name: 'pawl', configs: [] }];
  const server = new S3rver({ address: '127.0.0.1', port: 0, silent: true, directory, configureBuckets: buckets });
  const url = `http://127.0.0.1:${(await server.run()).port}/pawl`;
  // The one account that s3rver has.
  const key = 'S3RVER';
  return {
    location: { url, region: 'us-east-1', accessKeyId: key, secretAccessKey: key },
    env: { PAWL_S3_URL: url, PAWL_S3_ACCESS_KEY_ID: key, PAWL_S3_SECRET_ACCESS_KEY: key },
    directory,
    stop: () => server.close(),
  };
}
