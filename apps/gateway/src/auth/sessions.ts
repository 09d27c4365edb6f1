import { Injectable } from '@nestjs/common';
import { type SessionEvent, type SignInMethod, unauthorized } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { EventStore, withCause } from '@pawl/event-store';
import { Settings } from '@pawl/service-kit';
import type { FastifyReply } from 'fastify';
import { randomUUID } from 'node:crypto';
import { Authenticator } from './authenticator';
import { Cookies } from './cookies';
import { type CredentialRow, Credentials } from './credentials';
import { Identities } from './identities';
import { sessionHours } from './settings';

interface Holder {
  username: string;
  /** The fingerprint of a credential that it ends with. */
  parent?: string;
}

/** Browser sessions, and the links that open one. */
@Injectable()
export class Sessions {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly settings: Settings,
    private readonly credentials: Credentials,
    private readonly identities: Identities,
    private readonly authenticator: Authenticator,
    private readonly cookies: Cookies,
  ) {}

  get seconds(): number {
    return this.settings.get(sessionHours) * 3600;
  }

  async open(reply: FastifyReply, { username, parent }: Holder, method: SignInMethod): Promise<void> {
    const now = Date.now();
    const expiresAt = Math.ceil(now + this.seconds * 1000);
    const value = await this.database.transaction(async () => {
      await this.credentials.table.delete({ kind: { in: ['session', 'link'] }, expiresAt: { lt: now } });
      await withCause({ actor: `user:${username}`, correlationId: reply.request.id }, () =>
        this.record({ type: 'UserSignedIn', username, method }),
      );
      return this.credentials.issue({ kind: 'session', username, parent, expiresAt });
    });
    this.cookies.set(reply, 'pawl_session', value, this.seconds);
  }

  find(fingerprint: string): Promise<CredentialRow | undefined> {
    return this.credentials.table.findOne({ fingerprint, kind: 'session' });
  }

  /** Does nothing unless the fingerprint is that of a session. */
  async close(fingerprint: string): Promise<void> {
    const session = await this.find(fingerprint);
    if (!session) return;
    await this.database.transaction(async () => {
      if (await this.credentials.table.delete({ fingerprint }))
        await this.record({ type: 'UserSignedOut', username: session.username ?? '' });
    });
    await this.authenticator.outlastTrust();
  }

  /** Gives the link's code. */
  issueLink(holder: Holder, redirect: string, expiry: Date): Promise<string> {
    return this.database.transaction(async () => {
      await this.record({ type: 'SignInLinkIssued', username: holder.username, expiresAt: expiry.toISOString() });
      return this.credentials.issue({ kind: 'link', ...holder, redirect, expiresAt: expiry.getTime() });
    });
  }

  /** Gives the path that the link leads to. */
  async followLink(reply: FastifyReply, code: string): Promise<string> {
    const fingerprint = this.credentials.fingerprintOf(code);
    const link = await this.credentials.findUnexpired(fingerprint);
    const holder = link?.kind === 'link' ? await this.identities.holderOf(link) : undefined;
    // Of two requests that race, only one deletes the row.
    if (holder?.kind !== 'user' || !(await this.credentials.table.delete({ fingerprint })))
      throw unauthorized('This sign-in link has been used or has expired; ask an administrator for another');
    await this.open(reply, { username: holder.username, parent: link?.parent }, 'link');
    return link?.redirect ?? '/';
  }

  // No rule depends on earlier sign-ins, so each is a stream of its own.
  private async record(event: SessionEvent): Promise<void> {
    await this.store.append(`session:${randomUUID()}`, 0, [event]);
  }
}
