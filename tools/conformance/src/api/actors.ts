import { buildApi, pipelineApi, type Principal, roleApi, runApi, userApi } from '@pawl/contracts';
import { Jwts, Keyring } from '@pawl/service-kit';
import { type TestPawl, until } from '@pawl/testing';

const HOUR = 3600;

/** In the order of their recorded ids. Only alice may create pipelines. */
const USERS = { alice: 'member', bob: 'limited', carol: 'limited', root: 'admin' } as const;

/**
 * The callers of the stories. Their JWTs are signed here with the server's own secret, because API tokens would use
 * up the ids that the stories expect.
 */
export class Actors {
  private readonly jwts: Jwts;
  private readonly users = new Map<string, Principal>();
  private readonly builds = new Map<number, Principal>();

  constructor(
    private readonly pawl: TestPawl,
    secret: string,
  ) {
    this.jwts = new Jwts(new Keyring(secret));
  }

  async createUsers(): Promise<void> {
    for (const [username, role] of Object.entries(USERS)) {
      const { id } = await this.pawl.api.call(userApi.create, { body: { username, role } });
      this.users.set(username, { kind: 'user', userId: id, username, role });
    }
  }

  /** Screwdriver asks the Git host who may push and what is private. Pawl has to be told. */
  async mirrorRights(id: number, isPrivate: boolean): Promise<void> {
    const { api } = this.pawl;
    await api.call(roleApi.grant, { params: { id, username: 'carol' }, body: { role: 'push' } });
    if (isPrivate) await api.call(pipelineApi.update, { params: { id }, body: { private: true } });
  }

  async tokenOf(actor: string): Promise<string | undefined> {
    if (actor === 'nobody') return undefined;
    if (actor === 'garbage') return 'garbage';
    const principal = await this.principalOf(actor);
    if (!principal) throw new Error(`there is no caller like ${actor}`);
    return this.jwts.sign(principal, actor === 'expired' ? -HOUR : HOUR);
  }

  private async principalOf(actor: string): Promise<Principal | undefined> {
    const [kind, name = ''] = actor.split(':');
    switch (kind) {
      case 'admin':
      case 'temporal': // Where no runner takes a build, an administrator asks for its token.
        return this.users.get('root');
      case 'expired':
        return this.users.get('alice');
      case 'user':
        return this.users.get(name);
      case 'guest':
        return { kind: 'guest' };
      case 'pipeline':
        return { kind: 'pipeline', pipelineId: Number(name), username: 'alice' };
      case 'build':
        return this.builds.get(Number(name)) ?? this.build(Number(name));
      default:
        return undefined;
    }
  }

  private async build(id: number): Promise<Principal> {
    const { api } = this.pawl;
    const { jobId, eventId: runId } = await until(() =>
      api.call(buildApi.get, { params: { id } }).catch(() => undefined),
    );
    const { pipelineId, type } = await api.call(runApi.get, { params: { id: runId } });
    const principal = { kind: 'build', buildId: id, jobId, runId, pipelineId, isPR: type === 'pr' } as const;
    this.builds.set(id, principal);
    return principal;
  }
}
