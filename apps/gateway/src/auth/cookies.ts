import { Injectable } from '@nestjs/common';
import { Installation } from '@pawl/service-kit';
import type { FastifyReply, FastifyRequest } from 'fastify';

type CookieName = 'pawl_session' | 'pawl_sign_in';

/** Pawl's own cookies. Their values need no escaping, and no script can read them. */
@Injectable()
export class Cookies {
  constructor(private readonly installation: Installation) {}

  read({ headers: { cookie } }: FastifyRequest, name: CookieName): string | undefined {
    if (cookie === undefined) return undefined;
    const start = `${this.fullName(name)}=`;
    const pair = cookie.split(/; */).find((each) => each.startsWith(start));
    return pair?.slice(start.length) || undefined;
  }

  set(reply: FastifyReply, name: CookieName, value: string, seconds: number): void {
    const attributes = `Path=/; Max-Age=${Math.ceil(seconds)}; HttpOnly; SameSite=Lax${this.secure ? '; Secure' : ''}`;
    void reply.header('set-cookie', `${this.fullName(name)}=${value}; ${attributes}`);
  }

  clear(reply: FastifyReply, name: CookieName): void {
    this.set(reply, name, '', 0);
  }

  private get secure(): boolean {
    return this.installation.publicUrl().startsWith('https:');
  }

  // With this prefix, a browser lets no sibling domain set the cookie.
  private fullName(name: CookieName): string {
    return this.secure ? `__Host-${name}` : name;
  }
}
