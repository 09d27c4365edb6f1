import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { until } from './until';

export interface IdentityProvider {
  /** The settings that make Pawl its client. */
  env: Record<string, string>;
  /** Tells it where Pawl is. */
  register(pawlUrl: string): Promise<void>;
  stop(): Promise<void>;
}

/** The oidc-provider package, on loopback. */
export async function startIdentityProvider(): Promise<IdentityProvider> {
  const child = spawn(process.execPath, [path.resolve('tools/testing/src/oidc-provider.mjs')]);
  let printed = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk: Buffer) => (printed += chunk.toString()));
  const awaitOutput = (pattern: RegExp): Promise<string> =>
    until(() => {
      if (child.exitCode !== null) throw new Error(`The identity provider ended:\n${printed}`);
      return pattern.exec(printed)?.[1];
    });

  const client = { client_id: 'pawl', client_secret: 'a secret for tests' };
  return {
    env: { PAWL_OIDC_ISSUER: await awaitOutput(/^issuer (\S+)\n/m), PAWL_OIDC_CLIENT_SECRET: client.client_secret },
    async register(pawlUrl) {
      child.stdin.write(
        `${JSON.stringify({ ...client, redirect_uris: [`${pawlUrl}/v4/auth/login/oidc/callback`] })}\n`,
      );
      await awaitOutput(/^(ready)$/m);
    },
    async stop() {
      child.stdin.end();
      if (child.exitCode === null) await once(child, 'exit');
    },
  };
}
