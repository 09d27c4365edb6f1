import { Controller } from '@nestjs/common';
import {
  ApiError,
  authApi as api,
  conflict,
  displayName,
  forbidden,
  type IdentityResource,
  type Principal,
  scopesOf,
  unauthorized,
} from '@pawl/contracts';
import { Handles, type Input, Installation, Jwts, Settings } from '@pawl/service-kit';
import { Users } from '../users/users';
import { Admission } from './admission';
import { Authenticator } from './authenticator';
import { Cookies } from './cookies';
import { Sessions } from './sessions';
import { guestAccess, jwtSeconds } from './settings';

@Controller()
export class AuthController {
  constructor(
    private readonly installation: Installation,
    private readonly settings: Settings,
    private readonly jwts: Jwts,
    private readonly admission: Admission,
    private readonly authenticator: Authenticator,
    private readonly cookies: Cookies,
    private readonly sessions: Sessions,
    private readonly users: Users,
  ) {}

  @Handles(api.status)
  status(): string {
    return 'OK';
  }

  @Handles(api.token)
  async token({ query, request, reply }: Input<typeof api.token>): Promise<{ token: string }> {
    const { principal, credential } = query.api_token
      ? await this.authenticator.identify(query.api_token)
      : this.admission.requireIdentity(request);
    // Otherwise a build could keep its rights for ever.
    if (principal.kind === 'build') throw forbidden("A build's token cannot be renewed");
    void reply.header('cache-control', 'no-store');
    return { token: this.jwts.sign(principal, this.settings.get(jwtSeconds), credential) };
  }

  @Handles(api.whoAmI)
  whoAmI({ caller, reply }: Input<typeof api.whoAmI>): IdentityResource {
    void reply.header('cache-control', 'no-store');
    return present(caller);
  }

  @Handles(api.signInWithToken)
  async signInWithToken({ body, request, reply }: Input<typeof api.signInWithToken>): Promise<IdentityResource> {
    this.admission.refuseForeignOrigin(request);
    const { principal, credential } = await this.authenticator.identify(body.token);
    // A JWT made from a session would open sessions without end.
    if (principal.kind !== 'user' || !credential || (await this.sessions.find(credential)))
      throw unauthorized("Only a user's token can sign in");
    await this.sessions.open(reply, { username: principal.username, parent: credential }, 'token');
    return present(principal);
  }

  @Handles(api.signInAsGuest)
  signInAsGuest({ caller, query, reply }: Input<typeof api.signInAsGuest>): void {
    if (!this.settings.get(guestAccess)) throw forbidden('Guest access is off; PAWL_GUEST_ACCESS=true turns it on');
    // A link from another site must not turn a user into a guest.
    if (caller.kind !== 'user') {
      const { seconds } = this.sessions;
      this.cookies.set(reply, 'pawl_session', this.jwts.sign({ kind: 'guest' }, seconds), seconds);
    }
    void reply.header('location', query.redirect);
  }

  @Handles(api.createLink)
  async createLink({
    caller,
    body,
    request,
  }: Input<typeof api.createLink>): Promise<{ url: string; expiresAt: string }> {
    const { username, disabled } = await this.users.get(body.username ?? displayName(caller));
    if (disabled) throw conflict(`User ${username} is disabled, so no link can sign them in`);
    const expiry = new Date(Date.now() + body.lifetimeSeconds * 1000);
    const { credential = '' } = this.admission.requireIdentity(request);
    // It ends with the administrator's token, and not when the administrator signs out.
    const session = await this.sessions.find(credential);
    const parent = session ? session.parent : credential || undefined;
    const code = await this.sessions.issueLink({ username, parent }, body.redirect, expiry);
    const url = `${this.installation.publicUrl()}${api.followLink.path.replace(':code', code)}`;
    return { url, expiresAt: expiry.toISOString() };
  }

  @Handles(api.followLink)
  async followLink({ params, request, reply }: Input<typeof api.followLink>): Promise<void> {
    // Fastify answers HEAD with this handler too, and a link checker must not use the link up.
    if (request.method === 'HEAD') return;
    const location = await this.sessions.followLink(reply, params.code).catch((error: unknown) => {
      // A person is better served by the page for signing in.
      const isSpent = error instanceof ApiError && error.statusCode === 401;
      if (isSpent && request.headers.accept?.includes('text/html')) return '/?link=spent';
      throw error;
    });
    void reply.header('location', location);
  }

  @Handles(api.signOut)
  async signOut({ request, reply }: Input<typeof api.signOut>): Promise<Record<string, never>> {
    this.admission.refuseForeignOrigin(request);
    const credential = this.admission.identityOf(request)?.credential;
    if (credential !== undefined) await this.sessions.close(credential);
    this.cookies.clear(reply, 'pawl_session');
    return {};
  }
}

function present(principal: Principal): IdentityResource {
  const { kind, username, role, pipelineId, buildId } = principal as Omit<IdentityResource, 'scopes'>;
  return { kind, scopes: scopesOf(principal), username, role, pipelineId, buildId };
}
