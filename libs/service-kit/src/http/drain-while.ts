import type { Server } from 'node:http';

const GRACE_MS = 10_000;

/** Waits for `closing`, ends each connection as its answer is done, and cuts those that outlast the grace period. */
export async function drainWhile(server: Server, closing: Promise<void>): Promise<void> {
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const cut = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  try {
    await closing;
  } finally {
    clearInterval(sweep);
    clearTimeout(cut);
  }
}
