import { ApiError, artifactApi, forbidden, type Items, itemApi, notFound, type OfBuild } from '@pawl/contracts';
import { createHash, hash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { copyFile, mkdir, mkdtemp, open, rename, rm } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { isArtifactName } from '@pawl/meta';
import type * as z from 'zod';

type LocalBuild = Pick<OfBuild, 'buildId' | 'job'> & { isPullRequest?: boolean };

/**
 * What the metadata service is to a server's builds, for those of `pawl run`. It answers the same routes on loopback,
 * so their commands and bookends are the same code, in a container too.
 */
export class LocalStore {
  readonly items: Items = {};
  /** The builds that have saved pipelinectl data, oldest first. */
  readonly runData: number[] = [];
  /** It exists once a build has left an artifact, and outlives the run. */
  artifactsFolder?: string;
  private readonly builds = new Map<string, LocalBuild>();
  private readonly server: Server = createServer((request, response) => void this.respond(request, response));

  private constructor(
    private readonly runFolder: string,
    private readonly cacheFolder: string,
  ) {}

  /** Caches of the pipeline and its jobs stay in `cacheFolder` for the next run. */
  static async start(cacheFolder: string): Promise<LocalStore> {
    const store = new LocalStore(await mkdtemp(path.join(tmpdir(), 'pawl-store-')), cacheFolder);
    await once(store.server.listen(0, '127.0.0.1'), 'listening');
    return store;
  }

  admit(build: LocalBuild): { origin: string; token: string } {
    const token = randomUUID();
    this.builds.set(`Bearer ${token}`, build);
    return { origin: `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`, token };
  }

  async stop(): Promise<void> {
    this.server.close().closeAllConnections();
    await rm(this.runFolder, { recursive: true, force: true });
  }

  private async respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    try {
      const answer = await this.answer(request);
      if (answer instanceof Readable) await pipeline(answer, response);
      else response.end(JSON.stringify(answer));
    } catch (error) {
      if (response.headersSent) return void response.destroy();
      const status = error instanceof ApiError ? error.statusCode : 400;
      response.writeHead(status).end(JSON.stringify({ message: (error as Error).message }));
    }
  }

  private async answer(request: IncomingMessage): Promise<unknown> {
    const build = this.builds.get(request.headers.authorization ?? '');
    if (!build) throw new ApiError(401, 'This is not the token of a build');
    const { pathname, searchParams } = new URL(request.url ?? '', 'http://localhost');
    const [route, ...rest] = pathname.split('/').slice(4).map(decodeURIComponent);
    const action = `${request.method} ${route}`;
    if (route === 'caches') return this.cache(build, request, rest[0] ?? '', searchParams.get('key') ?? '');
    if (action === 'POST uploads') return this.upload(request);
    if (action === 'POST manifest') return this.record(build, parse(artifactApi.record.body, await json(request)));
    if (action === 'GET artifacts' && isArtifactName(rest.join('/')))
      return read(this.artifactOf(build, rest.join('/')));
    if (action === 'PUT items')
      return void Object.assign(this.items, parse(itemApi.report.body, await json(request)).items);
    if (action === 'GET run-data') return read(path.join(this.runFolder, `data-${Number(rest[0])}`));
    if (action !== 'PUT run-data') throw notFound(`"pawl run" has no ${request.method} ${pathname}`);
    await write(path.join(this.runFolder, `data-${build.buildId}`), request);
    return void this.runData.push(build.buildId);
  }

  private async cache(build: LocalBuild, request: IncomingMessage, scope: string, key: string): Promise<unknown> {
    const name = hash('sha256', JSON.stringify([scope, scope === 'job' ? build.job : '', key]));
    const file = path.join(scope === 'event' ? this.runFolder : this.cacheFolder, `${name}.tar.gz`);
    if (request.method === 'GET') return read(file);
    if (scope === 'pipeline' && build.isPullRequest)
      throw forbidden("A pull request cannot change its pipeline's cache");
    return request.method === 'PUT' ? write(file, request) : rm(file, { force: true });
  }

  private async upload(request: IncomingMessage): Promise<{ digest: string }> {
    const file = path.join(this.runFolder, randomUUID());
    const hasher = createHash('sha256');
    await pipeline(
      request.on('data', (chunk: Buffer) => hasher.update(chunk)),
      createWriteStream(file),
    );
    const digest = `sha256:${hasher.digest('hex')}`;
    await rename(file, path.join(this.runFolder, digest));
    return { digest };
  }

  private async record(build: LocalBuild, artifacts: { name: string; digest?: string }[]): Promise<void> {
    this.artifactsFolder ??= `${this.runFolder}-artifacts`;
    await mkdir(this.artifactsFolder, { recursive: true, mode: 0o700 });
    for (const { name, digest } of artifacts) {
      const file = this.artifactOf(build, name);
      await mkdir(path.dirname(file), { recursive: true });
      await (digest ? copyFile(path.join(this.runFolder, digest), file) : rm(file, { force: true }));
    }
  }

  private artifactOf({ buildId, job }: LocalBuild, name: string): string {
    return path.join(`${this.runFolder}-artifacts`, `${buildId}-${job.replace(/[^\w@-]/g, '_')}`, name);
  }
}

function parse<T>(schema: z.ZodType<T>, body: unknown): T {
  const { data, error } = schema.safeParse(body);
  if (error) throw new Error(error.issues.map((issue) => `"${issue.path.join('.')}": ${issue.message}`).join('; '));
  return data;
}

async function read(file: string): Promise<Readable> {
  const handle = await open(file).catch(() => Promise.reject(notFound('Nothing was saved there')));
  return handle.createReadStream();
}

async function write(file: string, content: Readable): Promise<void> {
  const partial = `${file}.${randomUUID()}`;
  await mkdir(path.dirname(file), { recursive: true });
  try {
    await pipeline(content, createWriteStream(partial));
    await rename(partial, file);
  } finally {
    await rm(partial, { force: true });
  }
}
