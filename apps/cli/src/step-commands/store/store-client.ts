import type { CacheScope } from '@pawl/contracts';
import { createReadStream, createWriteStream, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { exchange, HttpError, type HttpRequest, textOf } from '../http';

/** A build's routes of the metadata service. Under `pawl run`, LocalStore answers the same ones. */
export class StoreClient {
  private readonly url: string;
  private readonly headers: Record<string, string>;

  constructor() {
    const { SD_BUILD_URL, SD_TOKEN, PAWL_STORE_URL = SD_BUILD_URL, PAWL_STORE_TOKEN = SD_TOKEN } = process.env;
    if (!PAWL_STORE_URL || !PAWL_STORE_TOKEN) throw new Error('It works only inside a build.');
    this.url = PAWL_STORE_URL;
    this.headers = { authorization: `Bearer ${PAWL_STORE_TOKEN}` };
  }

  /** Gives false if there is none. */
  getCache(scope: CacheScope, key: string, file: string): Promise<boolean> {
    return this.download(cacheRoute(scope, key), file);
  }

  async setCache(scope: CacheScope, key: string, file: string): Promise<void> {
    await this.upload('PUT', cacheRoute(scope, key), file);
  }

  async removeCache(scope: CacheScope, key: string): Promise<void> {
    await this.send(cacheRoute(scope, key), { method: 'DELETE' });
  }

  getArtifact(name: string, file: string): Promise<boolean> {
    return this.download(`artifacts/${name.split('/').map(encodeURIComponent).join('/')}`, file);
  }

  /** Gives the content's digest. */
  async uploadArtifact(file: string): Promise<string> {
    return (JSON.parse(await this.upload('POST', 'uploads', file)) as { digest: string }).digest;
  }

  async recordArtifacts(artifacts: { name: string; digest?: string }[]): Promise<void> {
    await this.send('manifest', { method: 'POST', json: artifacts });
  }

  loadRunData(buildId: string, file: string): Promise<boolean> {
    return this.download(`run-data/${buildId}`, file);
  }

  async saveRunData(file: string): Promise<void> {
    await this.upload('PUT', 'run-data', file);
  }

  async reportItems(items: object): Promise<void> {
    await this.send('items', { method: 'PUT', json: { items } });
  }

  private send(route: string, request: Omit<HttpRequest, 'headers'>): Promise<string> {
    return exchange(`${this.url}/${route}`, { ...request, headers: this.headers, persist: true }, textOf);
  }

  private upload(method: string, route: string, file: string): Promise<string> {
    const { size } = statSync(file);
    // A process that the build left running may still append to the file.
    const open = (): Readable => createReadStream(size === 0 ? '/dev/null' : file, { end: Math.max(0, size - 1) });
    return this.send(route, { method, upload: { size, open } });
  }

  private async download(route: string, file: string): Promise<boolean> {
    try {
      await exchange(`${this.url}/${route}`, { headers: this.headers, persist: true }, async (content) =>
        (await import('node:stream/promises')).pipeline(content, createWriteStream(file)),
      );
      return true;
    } catch (error) {
      if (error instanceof HttpError && error.status === 404) return false;
      throw error;
    }
  }
}

const cacheRoute = (scope: CacheScope, key: string): string => `caches/${scope}?key=${encodeURIComponent(key)}`;
