import { ApiClient } from '@pawl/api-client';
import {
  buildApi,
  type BuildResource,
  isFinalRunStatus,
  logApi,
  pipelineApi,
  pipelineTokenApi,
  runApi,
  runnerTokenApi,
  type RunResource,
} from '@pawl/contracts';
import { randomBytes, randomUUID } from 'node:crypto';
import { createUser, type TestUser } from './callers';
import { ClusterServer } from './cluster-server';
import { type CommandResult, runCommand } from './command';
import { EmbeddedServer } from './embedded-server';
import { TestRepository } from './repository';
import type { ServerOptions, TestServer } from './server';
import type { Files } from './temporary-folder';
import { until } from './until';

const isPlanned = ({ sha, status }: RunResource): boolean => Boolean(sha) || status !== 'CREATED';

/** Starts the built Pawl in the shape that PAWL_TEST_SHAPE names: embedded, unless it is `cluster`. */
export async function startPawl({ executor = 'host', env }: Partial<ServerOptions> = {}): Promise<TestPawl> {
  const adminToken = randomBytes(24).toString('hex');
  const options = { executor, env: { PAWL_ADMIN_TOKEN: adminToken, ...env } };
  const server =
    process.env['PAWL_TEST_SHAPE'] === 'cluster' ? await ClusterServer.create(options) : new EmbeddedServer(options);
  await server.restart();
  return new TestPawl(server, adminToken);
}

/** A running Pawl, and the things that most tests do with one, as its administrator. */
export class TestPawl {
  readonly api: ApiClient;

  constructor(
    readonly server: TestServer,
    readonly adminToken: string,
  ) {
    this.api = new ApiClient(server.url, adminToken);
  }

  /** Takes a screwdriver.yaml, or all files of the repository. */
  async createPipeline(
    files: string | Files,
    options: { private?: boolean } = {},
  ): Promise<{ id: number; repository: TestRepository }> {
    const repository = new TestRepository(typeof files === 'string' ? { 'screwdriver.yaml': files } : files);
    const { id } = await this.api.call(pipelineApi.create, {
      body: { checkoutUrl: repository.checkoutUrl, ...options },
    });
    return { id, repository };
  }

  async start(pipelineId: number, startFrom = '~commit'): Promise<RunResource> {
    return this.planned(await this.api.call(runApi.start, { body: { pipelineId, startFrom } }));
  }

  /** A start is answered without the plan if that takes long. */
  async planned(run: RunResource): Promise<RunResource> {
    if (isPlanned(run)) return run;
    return until(async () => {
      const current = await this.api.call(runApi.get, { params: { id: run.id } });
      return isPlanned(current) && current;
    });
  }

  /** A run's builds by job name. */
  async builds(runId: number): Promise<Record<string, BuildResource>> {
    const builds = await this.api.call(buildApi.ofRun, { params: { id: runId } });
    return Object.fromEntries(builds.map((build) => [build.jobName, build]));
  }

  /** Waits for a job to have a build in the run. */
  buildOf(runId: number, job: string): Promise<BuildResource> {
    return until(async () => (await this.builds(runId))[job]);
  }

  async ended(runId: number): Promise<RunResource & { builds: Record<string, BuildResource> }> {
    const run = await until(async () => {
      const current = await this.api.call(runApi.get, { params: { id: runId } });
      return isFinalRunStatus(current.status) && current;
    });
    return { ...run, builds: await this.builds(runId) };
  }

  /** Creates a pipeline, starts it, and waits for its end. */
  async run(files: string | Files): ReturnType<TestPawl['ended']> {
    return this.ended((await this.start((await this.createPipeline(files)).id)).id);
  }

  async log(buildId: number, step: string): Promise<string[]> {
    return (await this.api.call(logApi.read, { params: { id: buildId, name: step } })).map(({ m }) => m);
  }

  /** A client that acts as a build that has not started. */
  async asBuild(buildId: number): Promise<ApiClient> {
    return this.api.withToken(await this.buildToken(buildId));
  }

  async buildToken(buildId: number): Promise<string> {
    return (await this.api.call(buildApi.token, { params: { id: buildId }, body: {} })).token;
  }

  /** Creates the user. */
  userToken(username: string, user: TestUser = {}): Promise<string> {
    return createUser(this.api, username, user);
  }

  /** Creates the user, and gives a client that acts as that user. */
  async asUser(username: string, user?: TestUser): Promise<ApiClient> {
    return this.api.withToken(await this.userToken(username, user));
  }

  async asPipeline(id: number): Promise<ApiClient> {
    const token = await this.api.call(pipelineTokenApi.create, { params: { id }, body: { name: randomUUID() } });
    return this.api.withToken(token.value);
  }

  async asRunner(): Promise<ApiClient> {
    return this.api.withToken((await this.api.call(runnerTokenApi.create, { body: { name: randomUUID() } })).value);
  }

  cli(...args: string[]): Promise<CommandResult> {
    return runCommand('pawl', args, { env: { PAWL_URL: this.server.url, PAWL_TOKEN: this.adminToken } });
  }
}

/** Starts an embedded Pawl on a data folder that exists. */
export async function openDataFolder(
  folder: string,
  adminToken: string,
  { executor = 'host', env }: Partial<ServerOptions> = {},
): Promise<TestPawl> {
  const server = new EmbeddedServer({ executor, env: { PAWL_ADMIN_TOKEN: adminToken, ...env } }, folder);
  await server.restart();
  return new TestPawl(server, adminToken);
}
