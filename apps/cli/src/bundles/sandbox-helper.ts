// Executors run this in containers, under the toolkit's Node, because an image may have no tools at all.
import { Multiplexer } from '@pawl/executors';
import { once } from 'node:events';
import { cp, rm } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { pipeline } from 'node:stream/promises';

const errands: Record<string, (...args: string[]) => unknown> = {
  check: () => undefined,
  remove: (folder) => rm(folder, { recursive: true, force: true }),
  copy: (source, target) => cp(source, target, { recursive: true, verbatimSymlinks: true, preserveTimestamps: true }),
  variables() {
    const { PWD, OLDPWD, SHLVL, _, ...ofImage } = process.env;
    console.log(JSON.stringify(ofImage));
  },
  async unpack(cwd) {
    const { extract } = await import('tar');
    // The archive is the runner's, and a repository's links must arrive as they are.
    const unpack = extract({ cwd, strict: true, preserveOwner: false, preservePaths: true, maxDepth: Infinity });
    await pipeline(process.stdin, unpack);
  },
  /** Says on standard error which port of the container's loopback address leads to the runner. */
  async tunnel() {
    const runner = new Multiplexer(process.stdout);
    const server = createServer({ allowHalfOpen: true }, (socket) => runner.forward(socket));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    console.error(String((server.address() as AddressInfo).port));
    await runner.serve(process.stdin);
    server.close();
  },
};

async function main([name = '', ...args]: string[]): Promise<void> {
  const errand = errands[name];
  if (!errand) throw new Error(`There is no errand "${name}". Is the tools image of the runner's version?`);
  await errand(...args);
}

main(process.argv.slice(2)).catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
