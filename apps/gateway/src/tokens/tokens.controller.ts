import { Controller } from '@nestjs/common';
import {
  displayName,
  forbidden,
  isClusterAdmin,
  type IssuedToken,
  type Principal,
  runnerTokenApi,
  tokenApi as api,
  type TokenOwner,
  type TokenResource,
} from '@pawl/contracts';
import { Handles, type Input, setLocation } from '@pawl/service-kit';
import { Admission } from '../auth/admission';
import { Users } from '../users/users';
import { ringIdOf } from './token-ring.decider';
import { Tokens } from './tokens';

const ownerOf = (caller: Principal): TokenOwner => ({ kind: 'user', username: displayName(caller) });

/** The tokens of users and of runners. */
@Controller()
export class TokensController {
  constructor(
    private readonly admission: Admission,
    private readonly tokens: Tokens,
    private readonly users: Users,
  ) {}

  @Handles(api.create)
  async create({ caller, body, reply }: Input<typeof api.create>): Promise<IssuedToken> {
    const token = await this.tokens.issue(ownerOf(caller), body, caller);
    setLocation(reply, token.id);
    return token;
  }

  @Handles(api.list)
  list({ caller }: Input<typeof api.list>): Promise<TokenResource[]> {
    return this.tokens.list(ownerOf(caller));
  }

  @Handles(api.update)
  async update({ caller, params: { id }, body }: Input<typeof api.update>): Promise<TokenResource> {
    return this.tokens.describe(await this.requireOwn(caller, id), id, body);
  }

  @Handles(api.refresh)
  async refresh({ caller, params: { id }, request }: Input<typeof api.refresh>): Promise<IssuedToken> {
    const { credential } = this.admission.requireIdentity(request);
    return this.tokens.refresh(await this.requireOwn(caller, id), id, credential);
  }

  @Handles(api.revoke)
  async revoke({ caller, params: { id } }: Input<typeof api.revoke>): Promise<void> {
    const owner = isClusterAdmin(caller) ? (await this.tokens.get(id)).owner : await this.requireOwn(caller, id);
    await this.tokens.revoke(owner, id);
  }

  @Handles(api.createForUser)
  async createForUser({ caller, params, body }: Input<typeof api.createForUser>): Promise<IssuedToken> {
    const { username } = await this.users.get(params.username);
    return this.tokens.issue({ kind: 'user', username }, body, caller);
  }

  @Handles(api.ofUser)
  async ofUser({ params }: Input<typeof api.ofUser>): Promise<TokenResource[]> {
    const { username } = await this.users.get(params.username);
    return this.tokens.list({ kind: 'user', username });
  }

  @Handles(runnerTokenApi.create)
  createForRunner({ caller, body }: Input<typeof runnerTokenApi.create>): Promise<IssuedToken> {
    return this.tokens.issue({ kind: 'runner' }, body, caller);
  }

  @Handles(runnerTokenApi.list)
  ofRunners(): Promise<TokenResource[]> {
    return this.tokens.list({ kind: 'runner' });
  }

  private async requireOwn(caller: Principal, id: number): Promise<TokenOwner> {
    const { ring, owner } = await this.tokens.get(id);
    if (ring !== ringIdOf(ownerOf(caller))) throw forbidden('User does not own token');
    return owner;
  }
}
