import { Injectable } from '@nestjs/common';
import { ApiError, authApi, notFound, unauthorized } from '@pawl/contracts';
import { Installation, Settings } from '@pawl/service-kit';
import { hash, randomBytes } from 'node:crypto';
import type { CallbackParamsType, Client } from 'openid-client';
import { clientId, clientSecret, issuerUrl } from './settings';

const TIMEOUT_MS = 10_000;
const CLOCK_TOLERANCE_SECONDS = 30;

/** What ties the provider's answer to the browser that asked. */
export interface Challenge {
  state: string;
  nonce: string;
  code_verifier: string;
}

export interface Profile {
  issuer: string;
  subject: string;
  claims: Record<string, unknown>;
}

const random = (): string => randomBytes(32).toString('base64url');

/** The authorization code flow, with PKCE, against the configured provider. */
@Injectable()
export class OidcProvider {
  private discovered?: Client;

  constructor(
    private readonly installation: Installation,
    private readonly settings: Settings,
  ) {}

  async begin(): Promise<{ url: string; challenge: Challenge }> {
    const challenge = { state: random(), nonce: random(), code_verifier: random() };
    const url = (await this.client()).authorizationUrl({
      redirect_uri: this.redirectUri,
      scope: 'openid profile email',
      state: challenge.state,
      nonce: challenge.nonce,
      code_challenge: hash('sha256', challenge.code_verifier, 'base64url'),
      code_challenge_method: 'S256',
    });
    return { url, challenge };
  }

  async finish(answer: CallbackParamsType, challenge: Challenge): Promise<Profile> {
    const client = await this.client();
    try {
      const tokens = await client.callback(this.redirectUri, answer, { ...challenge, response_type: 'code' });
      const claims = tokens.claims();
      // Many providers put no more than the subject into the ID token.
      const userInfo = client.issuer.metadata.userinfo_endpoint ? await client.userinfo(tokens) : {};
      return { issuer: claims.iss, subject: claims.sub, claims: { ...claims, ...userInfo } };
    } catch (error) {
      throw unauthorized(`The sign-in at the provider failed: ${(error as Error).message}`);
    }
  }

  private get redirectUri(): string {
    return `${this.installation.publicUrl()}${authApi.finishOidc.path}`;
  }

  // Discovery waits for the first sign-in, so that Pawl starts while the provider is down.
  private async client(): Promise<Client> {
    if (this.discovered) return this.discovered;
    const url = this.settings.get(issuerUrl);
    if (!url) throw notFound('OpenID Connect is not set up; PAWL_OIDC_ISSUER names the provider');
    const { custom, Issuer } = await import('openid-client');
    custom.setHttpOptionsDefaults({ timeout: TIMEOUT_MS });
    const issuer = await Issuer.discover(url).catch((error: Error) => {
      throw new ApiError(502, `The OpenID Connect provider at ${url} cannot be read: ${error.message}`);
    });
    const secret = this.settings.get(clientSecret);
    const client = new issuer.Client({
      client_id: this.settings.get(clientId),
      ...(secret ? { client_secret: secret } : { token_endpoint_auth_method: 'none' }),
    });
    client[custom.clock_tolerance] = CLOCK_TOLERANCE_SECONDS;
    return (this.discovered = client);
  }
}
