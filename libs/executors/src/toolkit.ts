import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chmod, copyFile, constants, mkdir, readdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { quote } from './quote';

/** Where containers and pods see the toolkit, read-only. */
export const TOOLKIT_DIRECTORY = '/opt/pawl';

/** The runner's own Node, started through its own loader, so that it needs nothing of the image. */
export const TOOLKIT_NODE = [
  `${TOOLKIT_DIRECTORY}/lib/loader`,
  '--library-path',
  `${TOOLKIT_DIRECTORY}/lib`,
  `${TOOLKIT_DIRECTORY}/node`,
] as const;

/** Does an executor's own errands in a container. */
export const SANDBOX_HELPER = [...TOOLKIT_NODE, `${TOOLKIT_DIRECTORY}/app/sandbox-helper.js`] as const;

// These two are meant for the image's programs, and would break a Node that is not one of them.
const FORGET_OPTIONS = 'unset NODE_OPTIONS LD_PRELOAD';

/** Starts the helper in a job's image. */
export const helperCommand = (...args: string[]): string[] => [
  '/bin/sh',
  '-c',
  `${FORGET_OPTIONS}; exec "$@"`,
  'sh',
  ...SANDBOX_HELPER,
  ...args,
];

/** Containers run Linux programs, so the Node of any other system is of no use in them. */
export const toolkitHasNode = process.platform === 'linux';

// glibc before 2.34 loads these when it first resolves a name.
const RESOLVER_LIBRARIES = ['libnss_files.so.2', 'libnss_dns.so.2', 'libresolv.so.2'];

/** The bundles in `distDirectory`, their WebAssembly, and the files that start them. */
export async function programFilesOf(distDirectory: string): Promise<string[]> {
  const bundles = (await readdir(distDirectory)).filter((name) => /\.(js|wasm)$/.test(name));
  const commands = await readdir(path.join(distDirectory, 'bin'));
  return [...bundles, ...commands.map((name) => path.join('bin', name))].sort();
}

/** Fills `target` with `meta` and the other commands of a build, in a form that runs in any image with /bin/sh. */
export async function installToolkit(distDirectory: string, target: string): Promise<void> {
  const place = async (name: string, write: (file: string) => Promise<void>): Promise<void> => {
    await write(path.join(target, name));
    await chmod(path.join(target, name), 0o755);
  };
  const copy = (source: string, name: string): Promise<void> =>
    place(name, (file) => copyFile(source, file, constants.COPYFILE_FICLONE));

  for (const folder of ['bin', 'lib', 'app', 'app/bin'])
    await place(folder, async (file) => void (await mkdir(file, { recursive: true })));
  await place('app/package.json', (file) => writeFile(file, '{ "type": "commonjs" }\n'));
  for (const name of await programFilesOf(distDirectory)) {
    await copy(path.join(distDirectory, name), path.join('app', name));
    if (path.dirname(name) === 'bin') await place(name, (file) => writeFile(file, wrapperOf(path.basename(name))));
  }
  if (!toolkitHasNode) return;

  const libraries = await librariesOfNode();
  const loader = libraries.find((file) => /^ld(64)?[-.]/.test(path.basename(file)));
  if (!loader) throw new Error(`${process.execPath} has no dynamic loader, so it cannot be lent to containers.`);
  await copy(process.execPath, 'node');
  for (const file of libraries) await copy(file, file === loader ? 'lib/loader' : `lib/${path.basename(file)}`);
}

function wrapperOf(command: string): string {
  const missing = `${command}: this runner is not on Linux, so the job's image must have Node 20 or later.`;
  const check = toolkitHasNode ? '' : `command -v node >/dev/null || { echo ${quote(missing)} >&2; exit 127; }\n`;
  const node = toolkitHasNode ? TOOLKIT_NODE.join(' ') : 'node';
  return `#!/bin/sh\n${FORGET_OPTIONS}\n${check}exec ${node} ${TOOLKIT_DIRECTORY}/app/bin/${command} "$@"\n`;
}

async function librariesOfNode(): Promise<string[]> {
  // A fresh process has loaded no add-on.
  const script = 'JSON.stringify(process.report.getReport().sharedObjects)';
  const env = { ...process.env, NODE_OPTIONS: undefined, LD_PRELOAD: undefined };
  const { stdout } = await promisify(execFile)(process.execPath, ['-p', script], { env });
  const loaded = (JSON.parse(stdout) as string[]).filter((file) => path.isAbsolute(file) && file !== process.execPath);
  const libc = loaded.find((file) => path.basename(file) === 'libc.so.6');
  const resolvers = libc ? RESOLVER_LIBRARIES.map((name) => path.join(path.dirname(libc), name)) : [];
  return [...new Set([...loaded, ...resolvers.filter((file) => existsSync(file))])];
}
