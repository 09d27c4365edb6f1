import { connect } from 'node:net';
import { firstLineOf } from './first-line';
import { Multiplexer } from './multiplex';
import type { Connect } from './remote-process';
import { helperCommand } from './toolkit';

export const isLoopback = (url: string): boolean =>
  /^(localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/.test(new URL(url).hostname);

/**
 * Lets a container or a pod reach a server on the runner's loopback address, and no other port there. A helper listens
 * in the sandbox, and its connections travel over its input and output. Gives the server's address in the sandbox.
 */
export async function openTunnel(
  exec: Connect,
  serverUrl: string,
  seconds: number,
  signal: AbortSignal,
): Promise<string> {
  const url = new URL(serverUrl);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const port = Number(url.port || (url.protocol === 'https:' ? 443 : 80));
  const helper = exec(helperCommand('tunnel'));
  void new Multiplexer(helper.input).serve(helper.output, () => connect({ host, port, allowHalfOpen: true }));

  const answer = (await firstLineOf(helper.errors, seconds, signal)) ?? 'it ended without a word';
  if (!/^\d{1,5}$/.test(answer)) throw new Error(`Pawl's commands do not run in this image: ${answer}`);
  url.host = `127.0.0.1:${answer}`;
  return url.href.replace(/\/$/, '');
}
