import { type Caller, ID, jobTemplate, pipelineTemplate, SPARE_JOB_ID, type World } from './world';

export interface Sample {
  query?: string;
  headers?: Record<string, string>;
  /** It must be valid, because input is checked before rights. Bytes are sent as they are. */
  body?: unknown;
  /** The route refuses with a 404, so as not to tell what exists. */
  hides?: true;
  before?: (world: World) => Promise<void>;
}

/** Who is let in, and what to send if a bare request is not valid. Everyone else must be refused. */
export type Entry = Caller[] | [Caller[], Sample | ((world: World) => Sample)];

// `owner`, `pusher`, `reader`, `pipeline`, `build` and `siblingBuild` belong to the private pipeline that paths name.
const admin: Caller[] = ['admin'];
const overseers: Caller[] = ['admin', 'auditor'];
const owners: Caller[] = ['admin', 'owner'];
const managers: Caller[] = [...owners, 'pipeline'];
const pushingUsers: Caller[] = [...owners, 'pusher'];
const pushers: Caller[] = [...pushingUsers, 'pipeline'];
const readingUsers: Caller[] = [...pushingUsers, 'reader', 'auditor'];
const build: Caller[] = ['build'];
const builds: Caller[] = ['build', 'siblingBuild'];
const publishers: Caller[] = [...builds, 'pipeline'];
export const readers: Caller[] = [...readingUsers, ...publishers];
const users: Caller[] = [...readingUsers, 'outsider'];
const signedIn: Caller[] = [...users, 'guest', ...publishers, 'otherBuild', 'otherPipeline'];
export const everyone: Caller[] = [...signedIn, 'runner', 'nobody'];

const bytes = new Uint8Array([1]);
const named = { body: { name: 'a token' } };
const version = { body: { version: '1.0.0' } };
const trusted = { body: { trusted: true } };
const cacheKey = { query: 'key=a' };

/** Routes are tried in this order. `/v4/pipeline/template` shares the entries of `/v4/pipeline/templates`. */
export const table: Record<string, Entry> = {
  'GET /v4/status': everyone,
  'GET /v4/openapi.json': everyone,
  'GET /v4/documentation': everyone,
  'GET /v4/documentation/:file': everyone,
  'POST /v4/validator': [everyone, { body: { yaml: 'jobs: {}' } }],
  'POST /v4/validator/template': [everyone, { body: jobTemplate('any') }],
  'POST /v4/validator/file': [everyone, { body: { yaml: 'jobs: {}' } }],
  'GET /v4/validator/schemas/:kind': everyone,

  // A route that takes a credential of its own, such as a link or a signature, lets no caller in without it.
  'GET /v4/auth/me': everyone,
  'GET /v4/auth/contexts': everyone,
  'GET /v4/auth/token': [...users, 'guest', 'pipeline', 'otherPipeline', 'runner'],
  'GET /v4/auth/token/:id': admin,
  'POST /v4/auth/session': [[], { body: { token: 'pawl_unknown' } }],
  'GET /v4/auth/login/guest': everyone,
  'GET /v4/auth/login/oidc': everyone,
  'GET /v4/auth/login/oidc/callback': [],
  'POST /v4/auth/links': admin,
  'GET /v4/auth/links/:code': [],
  'POST /v4/auth/logout': everyone,

  'POST /v4/users': [admin, { body: { username: 'new' } }],
  'GET /v4/users': overseers,
  'GET /v4/users/:username': overseers,
  'PUT /v4/users/:username': admin,
  'GET /v4/users/settings': users,
  'PUT /v4/users/settings': users,
  'DELETE /v4/users/settings': users,
  'POST /v4/users/:username/tokens': [admin, named],
  'GET /v4/users/:username/tokens': overseers,
  'POST /v4/tokens': [users, named],
  'GET /v4/tokens': users,
  'PUT /v4/tokens/:id': ['owner'],
  'PUT /v4/tokens/:id/refresh': ['owner'],
  'DELETE /v4/tokens/:id': owners,
  'POST /v4/runners/tokens': [admin, named],
  'GET /v4/runners/tokens': overseers,

  'GET /v4/audit/events': [[...owners, 'auditor'], { query: `pipelineId=${ID}` }],
  'GET /v4/audit/key': everyone,
  'GET /v4/audit/checkpoint': overseers,
  'GET /v4/audit/export': overseers,
  'GET /v4/audit/verification': overseers,
  'GET /v4/audit/exposure': [users, { query: 'template=ns/shared' }],
  'GET /v4/events/:id/replay': [...owners, 'auditor'],
  'GET /v4/builds/:id/provenance': readers,
  'POST /v4/services/:service/rebuilds': admin,
  'GET /v4/services/:service/rebuilds/:id': overseers,
  'GET /v4/services': admin,
  'GET /v4/services/:service/parked': admin,
  'POST /v4/services/:service/parked/retry': admin,

  'POST /v4/pipelines': [[...owners, 'outsider'], ({ url }) => ({ body: { checkoutUrl: `${url}/v4/none.git#main` } })],
  'GET /v4/pipelines': [...users, 'guest', 'pipeline', 'otherPipeline'],
  'GET /v4/pipelines/:id': readers,
  'PUT /v4/pipelines/:id': managers,
  'DELETE /v4/pipelines/:id': owners,
  'POST /v4/pipelines/:id/sync': pushers,
  'POST /v4/pipelines/:id/sync/pullrequests': pushingUsers,
  'GET /v4/pipelines/:id/badge': everyone,
  'GET /v4/pipelines/:id/:jobName/badge': everyone,
  'GET /v4/pipelines/:id/jobs': readers,
  'GET /v4/jobs/:id': readers,
  'PUT /v4/jobs/:id': pushers,

  'GET /v4/isAdmin': [[...users, 'guest'], { query: `pipelineId=${ID}` }],
  'GET /v4/pipelines/:id/role': readers,
  'GET /v4/pipelines/:id/roles': readingUsers,
  'GET /v4/pipelines/:id/admins': readingUsers,
  'PUT /v4/pipelines/:id/roles/:username': [owners, { body: { role: 'push' } }],
  'DELETE /v4/pipelines/:id/roles/:username': owners,
  'POST /v4/pipelines/:id/tokens': [owners, named],
  'GET /v4/pipelines/:id/tokens': owners,
  'PUT /v4/pipelines/:id/tokens/:tokenId': owners,
  'PUT /v4/pipelines/:id/tokens/:tokenId/refresh': owners,
  'DELETE /v4/pipelines/:id/tokens/:tokenId': owners,

  'POST /v4/secrets': [managers, { body: { pipelineId: ID, name: 'NEW', value: 'new', allowInPR: false } }],
  'GET /v4/secrets/:id': [...pushingUsers, 'build'],
  'PUT /v4/secrets/:id': managers,
  'DELETE /v4/secrets/:id': managers,
  'GET /v4/pipelines/:id/secrets': pushers,
  'GET /v4/builds/:id/secrets': [...pushingUsers, 'build'],

  'POST /v4/webhooks': [[], { query: `pipeline=${ID}`, headers: { 'x-github-event': 'push' }, body: {} }],
  'GET /v4/pipelines/:id/source': owners,
  'PUT /v4/pipelines/:id/source/credential': [owners, { body: { kind: 'password', password: 'a password' } }],
  'DELETE /v4/pipelines/:id/source/credential': owners,
  'PUT /v4/pipelines/:id/source/polling': [owners, { body: { seconds: 0 } }],
  'POST /v4/pipelines/:id/source/webhook-secret': owners,
  'POST /v4/pipelines/:id/sync/webhooks': pushers,
  'GET /v4/pipelines/:id/source/events': [...readingUsers, 'pipeline'],

  'GET /v4/notifications': admin,
  'GET /v4/pipelines/:id/notifications': pushers,
  'GET /v4/notifications/:id': pushers,
  'POST /v4/notifications/:id/redeliver': pushers,

  'POST /v4/events': [pushers, { body: { pipelineId: ID, startFrom: 'spare' } }],
  'GET /v4/events/:id': readers,
  'PUT /v4/events/:id/approve': pushingUsers,
  'GET /v4/events/:id/jobs/:job/why': readers,
  'GET /v4/events/:id/why': readers,
  'GET /v4/builds/:id/configuration': readers,
  'GET /v4/pipelines/:id/results': [readers, { query: `runIds=${ID}` }],
  'GET /v4/pipelines/recentRuns': [signedIn, { query: `pipelineIds=${ID}` }],
  'GET /v4/changes': [...users, 'guest'],
  'GET /v4/events/:id/builds': readers,
  'GET /v4/events/:id/metrics': readers,
  'GET /v4/events/:id/stageBuilds': readers,
  'GET /v4/events/:id/meta/history': readers,
  'GET /v4/pipelines/:id/events': readers,
  'GET /v4/pipelines/:id/lastSuccessfulEvent': readers,
  'GET /v4/pipelines/:id/latestCommitEvent': readers,
  'GET /v4/pipelines/:id/triggers': readers,
  'GET /v4/pipelines/:id/builds': readers,
  'GET /v4/pipelines/:id/jobs/:jobName/latestBuild': readers,
  'GET /v4/pipelines/:id/stages': readers,
  'DELETE /v4/pipelines/:id/caches': pushers,
  'GET /v4/stages/:id': readers,
  'GET /v4/stages/:id/stageBuilds': readers,
  'GET /v4/jobs/:id/builds': readers,
  'GET /v4/jobs/:id/latestBuild': readers,
  'GET /v4/jobs/:id/lastSuccessfulMeta': readers,

  'GET /v4/runners': admin,
  'POST /v4/runners/claims/recovery': [
    ['admin', 'runner'],
    { body: { runner: 'runner', claimId: '00000000-0000-4000-8000-000000000000' } },
  ],
  'POST /v4/runners/claims': [['admin', 'runner'], { body: { runner: 'runner', waitSeconds: 0 } }],
  'POST /v4/builds': [pushers, { body: { jobId: SPARE_JOB_ID } }],
  'GET /v4/builds/statuses': [readers, { query: `jobIds=${ID}` }],
  'GET /v4/builds/:id': readers,
  'PUT /v4/builds/:id': [[...pushers, 'build'], { body: { status: 'CREATED' } }],
  'PUT /v4/builds/:id/force': [pushers, { body: { reason: 'a reason' } }],
  'POST /v4/builds/:id/token': admin,
  'GET /v4/builds/:id/metrics': readers,
  'PUT /v4/builds/:id/locks/:claim': [build, { body: { key: 'a' } }],
  'DELETE /v4/builds/:id/locks/:claim': build,
  'GET /v4/builds/:id/steps': readers,
  'GET /v4/builds/:id/steps/:name': readers,
  'PUT /v4/builds/:id/steps/:name': build,
  'POST /v4/builds/:id/steps/:name/logs': [build, { body: [{ t: 1, m: 'a line', n: 0 }] }],
  'GET /v4/builds/:id/steps/:name/logs': readers,
  'POST /v4/builds/:id/uploads': [build, { body: bytes }],
  'POST /v4/builds/:id/manifest': [build, { body: [] }],
  'GET /v4/builds/:id/manifest': readers,
  'GET /v4/builds/:id/artifacts': readers,
  'GET /v4/builds/:id/artifacts/*': readers,
  'PUT /v4/builds/:id/caches/:scope': [build, { ...cacheKey, body: bytes }],
  'GET /v4/builds/:id/caches/:scope': [build, cacheKey],
  'DELETE /v4/builds/:id/caches/:scope': [build, cacheKey],
  'PUT /v4/builds/:id/items': [build, { body: { items: {} } }],
  'GET /v4/builds/:id/inputs': build,
  'PUT /v4/builds/:id/run-data': [build, { body: bytes }],
  'GET /v4/builds/:id/run-data/:from': build,
  'PUT /v4/builds/:id/meta': build,
  'GET /v4/builds/:id/meta': readers,
  'GET /v4/builds/:id/meta/history': readers,

  'POST /v4/cnb/runs': [[...pushers, ...builds], ({ pipelineName }) => ({ body: { slug: pipelineName }, hides: true })],
  'GET /v4/cnb/runs/:id': pushers,
  'POST /v4/builds/:id/cnb/files': [build, { body: { reference: 'none.yml' } }],
  'POST /v4/builds/:id/cnb/resolve': [build, { body: { key: 'a', step: 'step' } }],
  'POST /v4/builds/:id/cnb/await': [build, { body: { key: 'a', stalledOn: [], waitSeconds: 0 } }],
  'PUT /v4/builds/:id/cnb/exports': build,

  'POST /v4/templates': [publishers, { body: jobTemplate('shared') }],
  'GET /v4/templates': [...users, 'guest', ...builds, 'otherBuild'],
  'GET /v4/template/:id': signedIn,
  'GET /v4/templates/:name': signedIn,
  'GET /v4/templates/:name/:versionOrTag': signedIn,
  'GET /v4/templates/:name/tags': signedIn,
  'GET /v4/templates/:name/metrics': signedIn,
  'GET /v4/templates/:name/:versionOrTag/usage/pipelines': signedIn,
  'PUT /v4/templates/:name/tags/:tag': [publishers, version],
  'DELETE /v4/templates/:name/tags/:tag': publishers,
  'PUT /v4/templates/:name/trusted': [admin, trusted],
  'DELETE /v4/templates/:name/versions/:version': [...owners, ...builds],
  'DELETE /v4/templates/:name': [...owners, ...builds],

  'POST /v4/pipeline/templates/validate': [everyone, { body: pipelineTemplate('any') }],
  'POST /v4/pipeline/templates': [publishers, { body: pipelineTemplate('shared') }],
  'POST /v4/validator/pipelineTemplate': [publishers, { body: pipelineTemplate('shared') }],
  'POST /v4/pipelineTemplates': [publishers, { body: pipelineTemplate('shared') }],
  'GET /v4/pipeline/templates': [...users, 'guest', ...builds, 'otherBuild'],
  'GET /v4/pipeline/templates/:id': signedIn,
  'GET /v4/pipeline/templates/:namespace/:name': signedIn,
  'GET /v4/pipeline/templates/:namespace/:name/versions': signedIn,
  'GET /v4/pipeline/templates/:namespace/:name/:versionOrTag': signedIn,
  'GET /v4/pipeline/templates/:namespace/:name/tags': signedIn,
  'GET /v4/pipeline/templates/:namespace/:name/metrics': signedIn,
  'GET /v4/pipeline/templates/:namespace/:name/:versionOrTag/usage/pipelines': signedIn,
  'PUT /v4/pipeline/templates/:namespace/:name/tags/:tag': [publishers, version],
  'PUT /v4/pipeline/templates/:name/tags/:tag': [publishers, version],
  'DELETE /v4/pipeline/templates/:namespace/:name/tags/:tag': publishers,
  'DELETE /v4/pipeline/templates/:name/tags/:tag': publishers,
  'PUT /v4/pipeline/templates/:namespace/:name/trusted': [admin, trusted],
  'DELETE /v4/pipeline/templates/:namespace/:name/versions/:version': [...owners, ...builds],
  'DELETE /v4/pipeline/templates/:name/versions/:version': [...owners, ...builds],
  'DELETE /v4/pipeline/templates/:namespace/:name': [...owners, ...builds],
  'DELETE /v4/pipeline/templates/:name': [...owners, ...builds],

  'GET /v4/registry': signedIn,
  'GET /v4/registry/:kind/:namespace/:name': signedIn,
  'GET /v4/registry/:kind/:namespace/:name/versions': signedIn,
  'GET /v4/registry/:kind/:namespace/:name/versions/:versionOrTag': signedIn,
  'GET /v4/registry/:kind/:namespace/:name/metrics': signedIn,
  'GET /v4/registry/:kind/:namespace/:name/history': signedIn,
  'GET /v4/registry/:kind/:namespace/:name/usage': signedIn,
  'GET /v4/registry/:kind/:namespace/:name/differences': [signedIn, { query: 'from=1.0.0&to=1.0.0' }],
  'POST /v4/registry/:kind/:namespace/:name/impact': [signedIn.filter((caller) => caller !== 'guest'), version],
  'POST /v4/registry/:kind/:namespace/:name/tags/:tag/move': [[...owners, ...publishers], version],
  'PUT /v4/registry/:kind/:namespace/:name/deprecation': [[...owners, ...publishers], { body: { message: 'old' } }],
  'DELETE /v4/registry/:kind/:namespace/:name/deprecation': [...owners, ...publishers],
  'PUT /v4/registry/:kind/:namespace/:name/owner': [owners, { body: { pipelineId: ID } }],

  // These end the build, the run and the pipeline's token, so they stay last.
  'PUT /v4/builds/:id/lease': [build, { before: (world) => world.abortBuild() }],
  'PUT /v4/events/:id/stop': pushers,
  'DELETE /v4/pipelines/:id/tokens': owners,
};
