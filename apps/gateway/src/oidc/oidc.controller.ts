import { Controller } from '@nestjs/common';
import { authApi as api, forbidden, type SignInContext, unauthorized } from '@pawl/contracts';
import { Handles, type Input, Keyring, Settings } from '@pawl/service-kit';
import type { FastifyRequest } from 'fastify';
import { Cookies } from '../auth/cookies';
import { Sessions } from '../auth/sessions';
import { guestAccess } from '../auth/settings';
import { OidcAccounts } from './oidc-accounts';
import { type Challenge, OidcProvider } from './oidc-provider';
import { issuerUrl } from './settings';

const ATTEMPT_SECONDS = 600;
const ATTEMPT_CONTEXT = 'oidc-attempt';

/** It travels in an encrypted cookie, so any replica can finish what another began. */
interface Attempt {
  challenge: Challenge;
  redirect: string;
  expiresAt: number;
}

@Controller()
export class OidcController {
  constructor(
    private readonly settings: Settings,
    private readonly keyring: Keyring,
    private readonly cookies: Cookies,
    private readonly sessions: Sessions,
    private readonly provider: OidcProvider,
    private readonly accounts: OidcAccounts,
  ) {}

  @Handles(api.contexts)
  contexts(): SignInContext[] {
    const issuer = this.settings.get(issuerUrl);
    const contexts: SignInContext[] = [];
    if (issuer) contexts.push({ context: 'oidc', displayName: new URL(issuer).host, autoDeployKeyGeneration: false });
    if (this.settings.get(guestAccess))
      contexts.push({ context: 'guest', displayName: 'Guest Access', autoDeployKeyGeneration: false, readOnly: false });
    return contexts;
  }

  @Handles(api.startOidc)
  async start({ query: { redirect }, reply }: Input<typeof api.startOidc>): Promise<void> {
    const { url, challenge } = await this.provider.begin();
    const attempt: Attempt = { challenge, redirect, expiresAt: Date.now() + ATTEMPT_SECONDS * 1000 };
    const sealed = this.keyring.encrypt(ATTEMPT_CONTEXT, JSON.stringify(attempt));
    this.cookies.set(reply, 'pawl_sign_in', sealed, ATTEMPT_SECONDS);
    void reply.header('location', url);
  }

  @Handles(api.finishOidc)
  async finish({ query, request, reply }: Input<typeof api.finishOidc>): Promise<void> {
    const attempt = this.attemptOf(request);
    if (!attempt || attempt.expiresAt < Date.now() || attempt.challenge.state !== query.state)
      throw unauthorized('This sign-in was not started in this browser, or took too long; start again');
    this.cookies.clear(reply, 'pawl_sign_in');
    const { username, disabled } = await this.accounts.userOf(await this.provider.finish(query, attempt.challenge));
    if (disabled) throw forbidden(`User ${username} is disabled`);
    await this.sessions.open(reply, { username }, 'oidc');
    void reply.header('location', attempt.redirect);
  }

  private attemptOf(request: FastifyRequest): Attempt | undefined {
    const sealed = this.cookies.read(request, 'pawl_sign_in');
    try {
      return sealed === undefined ? undefined : (JSON.parse(this.keyring.decrypt(ATTEMPT_CONTEXT, sealed)) as Attempt);
    } catch {
      return undefined;
    }
  }
}
