import { Injectable } from '@nestjs/common';
import { actorOf, ApiError, authApi, type Endpoint, forbidden, unauthorized } from '@pawl/contracts';
import { Installation, Settings } from '@pawl/service-kit';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Authenticator, type Identity } from './authenticator';
import { Cookies } from './cookies';
import { RateLimiter } from './rate-limiter';
import { originOf } from './request-origin';
import { anonymousRateLimit, rateLimit } from './settings';

const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS'];

/** The check of every request at the gateway, before its body is read. */
@Injectable()
export class Admission {
  private readonly outcomes = new WeakMap<FastifyRequest, Identity | ApiError>();
  private readonly byCaller: RateLimiter;
  private readonly byAddress: RateLimiter;

  constructor(
    settings: Settings,
    private readonly installation: Installation,
    private readonly authenticator: Authenticator,
    private readonly cookies: Cookies,
  ) {
    this.byCaller = new RateLimiter(settings.get(rateLimit));
    this.byAddress = new RateLimiter(settings.get(anonymousRateLimit));
  }

  /** Replaces the request's credential with a JWT, or throws the answer. On a public route, a bad one counts as none. */
  async admit(request: FastifyRequest, reply: FastifyReply, endpoint: Endpoint | undefined): Promise<void> {
    if (endpoint === authApi.status) return;
    const outcome = await this.authenticate(request);
    const identity = outcome instanceof ApiError ? undefined : outcome;
    this.limit(request, reply, identity);
    if (outcome instanceof ApiError && endpoint && !endpoint.allow.includes('public')) throw outcome;

    if (outcome) this.outcomes.set(request, outcome);
    if (identity) request.raw.headers.authorization = `Bearer ${identity.jwt}`;
    else if (outcome) delete request.raw.headers.authorization;
  }

  /** For the gateway's own public routes. */
  identityOf(request: FastifyRequest): Identity | undefined {
    const outcome = this.outcomes.get(request);
    return outcome instanceof ApiError ? undefined : outcome;
  }

  requireIdentity(request: FastifyRequest): Identity {
    const outcome = this.outcomes.get(request) ?? unauthorized('Missing authentication');
    if (outcome instanceof ApiError) throw outcome;
    return outcome;
  }

  /** For routes that set or clear the session: another site must not sign a browser in or out. */
  refuseForeignOrigin(request: FastifyRequest): void {
    if (originOf(request, this.installation.publicUrl()) === 'foreign') throw crossSiteRequest();
  }

  private async authenticate(request: FastifyRequest): Promise<Identity | ApiError | undefined> {
    const bearer = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1];
    const value = bearer ?? this.cookies.read(request, 'pawl_session');
    if (value === undefined) return undefined;
    const changesByCookie = bearer === undefined && !SAFE_METHODS.includes(request.method);
    if (changesByCookie && originOf(request, this.installation.publicUrl()) !== 'own') return crossSiteRequest();
    try {
      return await this.authenticator.identify(value);
    } catch (error) {
      if (error instanceof ApiError && error.statusCode === 401) return error;
      throw error;
    }
  }

  private limit(request: FastifyRequest, reply: FastifyReply, identity: Identity | undefined): void {
    const [limiter, caller] =
      identity && identity.principal.kind !== 'guest'
        ? [this.byCaller, actorOf(identity.principal)]
        : [this.byAddress, request.ip];
    const seconds = limiter.take(caller, performance.now());
    if (seconds === 0) return;
    void reply.header('retry-after', seconds);
    throw new ApiError(429, `${caller} is over the limit of ${limiter.perSecond} requests a second`);
  }
}

const crossSiteRequest = (): ApiError =>
  forbidden("A session works only for requests from Pawl's own pages; from anywhere else, send a token");
