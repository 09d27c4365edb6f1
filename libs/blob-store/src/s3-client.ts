import { ApiError } from '@pawl/contracts';
import { sign } from 'aws4';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

const RETRY_DELAYS_MS = [100, 500, 2000];
const SILENCE_MS = 60_000;

export interface S3Location {
  /** The bucket, as `https://HOST/BUCKET` or `https://BUCKET.HOST`. */
  url: string;
  region: string;
  accessKeyId: string;
  secretAccessKey: string;
}

export class S3Error extends Error {
  constructor(
    message: string,
    readonly code: string,
    /** Whether the same request may succeed later. */
    readonly temporary: boolean,
  ) {
    super(message);
  }
}

export const escapeForS3 = (part: string): string =>
  encodeURIComponent(part).replace(/[!'()*]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** S3's answers are flat enough to be read by the names of their elements. */
export function elementsOf(xml: string, name: string): string[] {
  return [...xml.matchAll(new RegExp(`<${name}>([^<]*)</${name}>`, 'g'))].map(([, content = '']) =>
    content.replace(/&(amp|lt|gt|quot|apos);/g, (_, entity: string) => ENTITIES[entity] as string),
  );
}

/** Signs requests to one bucket, and repeats those that fail for a passing reason. */
export class S3Client {
  private readonly bucket: URL;

  constructor(private readonly location: S3Location) {
    this.bucket = new URL(location.url);
  }

  /** `target` is an escaped key, a query, or both. */
  async send(method: string, target: string, body?: Buffer | string): Promise<IncomingMessage> {
    for (let attempt = 0; ; attempt += 1) {
      try {
        return await this.sendOnce(method, target, body);
      } catch (error) {
        if (!(error instanceof S3Error && error.temporary)) throw error;
        // A 503 tells a build that it may send its logs or files again.
        if (attempt === RETRY_DELAYS_MS.length) throw new ApiError(503, error.message);
        await sleep(RETRY_DELAYS_MS[attempt]);
      }
    }
  }

  private async sendOnce(method: string, target: string, body?: Buffer | string): Promise<IncomingMessage> {
    const { region, accessKeyId, secretAccessKey } = this.location;
    const { protocol, host, pathname, origin } = this.bucket;
    const path = `${pathname.replace(/\/$/, '')}/${target}`;
    const given = body === undefined ? {} : { 'Content-Type': 'application/octet-stream' };
    const { headers } = sign(
      { service: 's3', region, host, method, path, body, headers: given },
      { accessKeyId, secretAccessKey },
    );
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const options = { method, headers, timeout: SILENCE_MS };
      const request = (protocol === 'https:' ? https : http).request(origin + path, options, (answer) => {
        // From here on a slow reader is the usual cause of silence.
        request.setTimeout(0);
        resolve(answer);
      });
      request.on('timeout', () => request.destroy(new Error('no answer in time')));
      request.on('error', ({ message }) =>
        reject(new S3Error(`The S3 store at ${host} cannot be reached (${message}).`, 'Unreachable', true)),
      );
      request.end(body);
    });
    const status = response.statusCode ?? 0;
    if (status < 300) return response;
    const [code = String(status)] = elementsOf(await text(response), 'Code');
    throw new S3Error(
      `The S3 store at ${host} refused a ${method} with ${code}.`,
      code,
      status >= 500 || status === 429,
    );
  }
}
