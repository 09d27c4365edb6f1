import { Injectable } from '@nestjs/common';
import { unauthorized } from '@pawl/contracts';
import { defineSetting, Jwts, Settings } from '@pawl/service-kit';
import { hash, timingSafeEqual } from 'node:crypto';
import * as z from 'zod';

const JWT_SECONDS = 2 * 60 * 60;

export const adminToken = defineSetting('PAWL_ADMIN_TOKEN', z.string(), "It is the first administrator's API token.");

const digest = (token: string): Buffer => hash('sha256', token, 'buffer');

@Injectable()
export class ApiTokens {
  constructor(
    private readonly settings: Settings,
    private readonly jwts: Jwts,
  ) {}

  /** Gives a JWT for an API token, and a JWT as it is. */
  exchange(token: string): string {
    if (timingSafeEqual(digest(token), digest(this.settings.get(adminToken)))) {
      return this.jwts.sign({ kind: 'user', username: 'admin', admin: true }, JWT_SECONDS);
    }
    return token;
  }

  requireJwt(token: string | undefined): string {
    if (!token) throw unauthorized('Missing authentication');
    const jwt = this.exchange(token);
    if (jwt === token) throw unauthorized('Bad token');
    return jwt;
  }
}
