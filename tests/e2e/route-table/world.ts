import {
  buildApi,
  pipelineApi,
  pipelineTokenApi,
  roleApi,
  runnerApi,
  runnerTokenApi,
  secretApi,
  stageApi,
  tokenApi,
} from '@pawl/contracts';
import { CookieClient, type TestPawl, until } from '@pawl/testing';
import type { Sample } from './table';

/** The private pipeline, and its first run, job, build, secret and notification all have this id. */
export const ID = 1;
export const SPARE_JOB_ID = 3;
/** That of the caller `build`. The first build is its parent. */
const BUILD_ID = 2;
/** It is in the private pipeline's steps and commit message. */
export const PRIVATE_TEXT = 'not-for-outsiders';
export const SECRET_VALUE = 'only-for-the-build';

const PIPELINE = `
shared: {image: none, steps: [step: echo ${PRIVATE_TEXT}]}
stages:
  checks: {jobs: [staged]}
jobs:
  main: {requires: [parent], secrets: [KEY]}
  sibling: {requires: [parent]}
  spare: {requires: []}
  parent: {requires: [~commit], settings: {email: {addresses: [team@example.com], statuses: [SUCCESS]}}}
  staged: {requires: []}
`;
const OTHER_PIPELINE = 'jobs: {main: {image: none, requires: [~commit], steps: [step: ls]}}';

const ABOUT = { namespace: 'ns', version: '1.0', description: 'A template', maintainer: 'owner@example.com' };
const JOB = { image: 'none', steps: [{ step: 'ls' }] };
export const jobTemplate = (name: string) => ({ yaml: JSON.stringify({ ...ABOUT, name, config: JOB }) });
export const pipelineTemplate = (name: string) => ({
  yaml: JSON.stringify({ ...ABOUT, name, config: { jobs: { main: { ...JOB, requires: ['~commit'] } } } }),
});

export type Tokens = Awaited<ReturnType<typeof createCallers>>;
export type Caller = keyof Tokens;

async function createCallers(pawl: TestPawl, otherId: number) {
  const { api } = pawl;
  const runner = (await api.call(runnerTokenApi.create, { body: { name: 'runner' } })).value;
  const pipelineToken = async (id: number) =>
    (await api.call(pipelineTokenApi.create, { params: { id }, body: { name: 'caller' } })).value;
  const claim = () =>
    until(async () => (await api.call(runnerApi.claim, { body: { runner: 'runner' } })).assignment?.token);
  const guest = new CookieClient(pawl.server.url);
  await guest.fetch('/v4/auth/login/guest');

  await pawl.start(ID);
  const parent = await claim();
  await fetch(`${pawl.server.url}/v4/builds/${ID}/run-data`, {
    method: 'PUT',
    headers: { authorization: `Bearer ${parent}`, 'content-type': 'application/octet-stream' },
    body: 'data',
  });
  await api.withToken(parent).call(buildApi.update, { params: { id: ID }, body: { status: 'SUCCESS' } });
  const [build, siblingBuild] = [await claim(), await claim()];
  await pawl.start(otherId);
  return {
    nobody: undefined,
    guest: (await guest.json<{ token: string }>('/v4/auth/token')).token,
    runner,
    otherBuild: await claim(),
    otherPipeline: await pipelineToken(otherId),
    outsider: await pawl.userToken('outsider', { role: 'member', pipelines: { [otherId]: 'admin' } }),
    auditor: await pawl.userToken('auditor', { role: 'auditor' }),
    reader: await pawl.userToken('reader', { role: 'limited', pipelines: { [ID]: 'read' } }),
    pusher: await pawl.userToken('pusher', { role: 'limited', pipelines: { [ID]: 'push' } }),
    siblingBuild,
    build,
    pipeline: await pipelineToken(ID),
    owner: await pawl.userToken('owner', { role: 'member', pipelines: { [ID]: 'admin' } }),
    admin: await pawl.userToken('chief', { role: 'admin' }),
  };
}

/** A private pipeline with two running builds, another pipeline, and a caller of every kind. */
export class World {
  private made = 0;

  private constructor(
    private readonly pawl: TestPawl,
    readonly pipelineName: string,
    readonly tokens: Tokens,
  ) {}

  static async create(pawl: TestPawl): Promise<World> {
    const { repository } = await pawl.createPipeline(PIPELINE, { private: true });
    repository.commit({}, PRIVATE_TEXT);
    await pawl.api.call(secretApi.create, {
      body: { pipelineId: ID, name: 'KEY', value: SECRET_VALUE, allowInPR: false },
    });
    const { name } = await pawl.api.call(pipelineApi.get, { params: { id: ID } });
    const world = new World(pawl, name, await createCallers(pawl, (await pawl.createPipeline(OTHER_PIPELINE)).id));
    await pawl.userToken('bystander');
    await until(async () => (await world.send('admin', 'GET', `/v4/notifications/${ID}`)).status === 200);
    await world.publish('job', 'shared');
    await world.publish('pipeline', 'shared');
    return world;
  }

  get url(): string {
    return this.pawl.server.url;
  }

  async send(
    caller: Caller,
    method: string,
    path: string,
    { body, headers: given }: Sample = {},
  ): Promise<{ status: number; text: string }> {
    const headers = { ...given };
    if (this.tokens[caller]) headers['authorization'] = `Bearer ${this.tokens[caller]}`;
    const isBytes = body instanceof Uint8Array;
    if (body !== undefined) headers['content-type'] = isBytes ? 'application/octet-stream' : 'application/json';
    const response = await fetch(`${this.url}${path}`, {
      method,
      headers,
      body: isBytes ? Buffer.from(body) : JSON.stringify(body),
      redirect: 'manual',
    });
    // A stream of events has no end to wait for.
    const isEndless = response.headers.get('content-type')?.includes('event-stream');
    return { status: response.status, text: isEndless ? String(await response.body?.cancel()) : await response.text() };
  }

  /** Fills in a route's parameters. What the request may use up is made anew, so each caller meets the real thing. */
  async pathOf(method: string, route: string): Promise<string> {
    const values: Record<string, string | number> = {
      ...{
        id: ID,
        name: 'step',
        job: 'main',
        jobName: 'main',
        username: 'bystander',
        service: 'templates',
        file: 'swagger-ui.css',
      },
      ...{ kind: 'job', namespace: 'ns', versionOrTag: 'stable', tag: 'stable', version: '1.0.0', scope: 'job' },
      ...(await this.targetOf(method, route)),
    };
    return route.replace(/:(\w+)|\*/g, (_, name = '') => encodeURIComponent(values[name] ?? ID));
  }

  async abortBuild(): Promise<void> {
    await this.pawl.api.call(buildApi.update, { params: { id: BUILD_ID }, body: { status: 'ABORTED' } });
  }

  private async targetOf(method: string, route: string): Promise<Record<string, string | number>> {
    const { api } = this.pawl;
    const name = `MADE_${(this.made += 1)}`;
    if (route.includes('/tokens/:tokenId'))
      return { tokenId: (await api.call(pipelineTokenApi.create, { params: { id: ID }, body: { name } })).id };
    if (route.startsWith('/v4/tokens/:id'))
      return { id: (await api.call(tokenApi.createForUser, { params: { username: 'owner' }, body: { name } })).id };
    if (method === 'DELETE' && route.startsWith('/v4/secrets/'))
      return {
        id: (await api.call(secretApi.create, { body: { pipelineId: ID, name, value: name, allowInPR: false } })).id,
      };
    if (route === '/v4/builds/:id/token')
      return { id: (await api.call(buildApi.create, { body: { jobId: SPARE_JOB_ID } })).id };
    if (route.startsWith('/v4/builds/')) return { id: BUILD_ID };
    if (route.startsWith('/v4/stages/'))
      return { id: (await api.call(stageApi.ofPipeline, { params: { id: ID } }))[0]!.id };
    if (route.startsWith('/v4/validator/schemas/')) return { kind: 'pipeline' };
    if (route.includes('/roles/:username'))
      await api.call(roleApi.grant, { params: { id: ID, username: 'bystander' }, body: { role: 'read' } });
    if (!/^\/v4\/(templates|pipeline|registry)\/.*:name/.test(route)) return {};

    const template = method === 'DELETE' ? name : 'shared';
    if (method === 'DELETE') await this.publish(route.startsWith('/v4/pipeline/') ? 'pipeline' : 'job', template);
    return { name: route.includes(':namespace') ? template : `ns/${template}` };
  }

  /** As the private pipeline, with the tag `stable`. */
  private async publish(kind: 'job' | 'pipeline', name: string): Promise<void> {
    const [base, body] =
      kind === 'job' ? ['/v4/templates', jobTemplate(name)] : ['/v4/pipeline/templates', pipelineTemplate(name)];
    const published = await this.send('build', 'POST', base, { body });
    const tagged = await this.send('build', 'PUT', `${base}/ns%2F${name}/tags/stable`, { body: { version: '1.0.0' } });
    expect([published, tagged]).toMatchObject([{ status: 201 }, { status: 201 }]);
  }
}
