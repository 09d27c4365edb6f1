import type { ServiceName } from '@pawl/contracts';
import { TransientError } from '@pawl/database';
import http, { type ClientRequest, type IncomingMessage, type RequestOptions } from 'node:http';
import https from 'node:https';

const CONNECT_MS = 5000;
// Idle connections close before the other side would close them, and leave room for replicas that came later.
const AGENT = { keepAlive: true, keepAliveMsecs: 10_000, timeout: 15_000 };

export interface Outgoing extends Pick<RequestOptions, 'method' | 'path' | 'headers' | 'signal'> {
  /** Writes the body and ends the request. It is called once a connection stands. */
  write(request: ClientRequest): void;
  /** Whether it does no harm to send it again after a replica may have seen it. */
  repeatable: boolean;
}

/** The replicas of a service. They take turns, and one that cannot be reached is passed over. */
export class Upstream {
  private readonly urls: URL[];
  private readonly agents = { http: new http.Agent(AGENT), https: new https.Agent(AGENT) };
  private turn = 0;

  constructor(
    readonly service: ServiceName,
    urls: readonly string[],
  ) {
    this.urls = urls.map((url) => new URL(url));
  }

  /** Resolves when the answer's headers have come. */
  async send(outgoing: Outgoing): Promise<IncomingMessage> {
    const first = this.turn++;
    for (let attempt = 0; ; attempt += 1) {
      let written = false;
      try {
        return await this.sendTo(
          this.urls[(first + attempt) % this.urls.length] as URL,
          outgoing,
          () => (written = true),
        );
      } catch (error) {
        // One attempt more than there are addresses, because an address may stand for many replicas.
        const final = attempt === this.urls.length || outgoing.signal?.aborted || (written && !outgoing.repeatable);
        if (final) throw this.unavailable(error);
      }
    }
  }

  unavailable(cause: unknown): TransientError {
    const { code, message } = cause as NodeJS.ErrnoException;
    return new TransientError(`The service ${this.service} is not available (${code ?? message}).`, { cause });
  }

  private sendTo(url: URL, outgoing: Outgoing, onWrite: () => void): Promise<IncomingMessage> {
    const { method, path, headers, signal } = outgoing;
    const options = { method, path, headers, signal };
    return new Promise((resolve, reject) => {
      // The certificate must be the service's, whatever host the forwarded request names.
      const request =
        url.protocol === 'https:'
          ? https.request(url, { ...options, agent: this.agents.https, servername: url.hostname })
          : http.request(url, { ...options, agent: this.agents.http });
      const timer = setTimeout(() => request.destroy(new Error('no connection in time')), CONNECT_MS);
      const connected = (): void => {
        clearTimeout(timer);
        onWrite();
        outgoing.write(request);
      };
      request
        .once('socket', (socket) => (socket.connecting ? socket.once('connect', connected) : connected()))
        .once('response', resolve)
        .once('close', () => clearTimeout(timer))
        .on('error', reject);
    });
  }
}
