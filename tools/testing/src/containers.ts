import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, mkdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { type Files, temporaryFolder, writeFiles } from './temporary-folder';

// The default limits are above what some CI machines allow, and crun refuses their hybrid control groups.
const CONTAINERS_CONF = `
[containers]
default_ulimits = ["nofile=1024:1024", "nproc=1024:1024"]
netns = "none"
[engine]
runtime = "runc"
`;
const REGISTRIES_CONF = `
unqualified-search-registries = []
[[registry]]
location = "docker.io"
blocked = true
`;

let environment: Record<string, string> | undefined;

/** The variables under which Podman and Pawl run containers in tests: with no network, and asking no registry. */
export function containerEnvironment(): Record<string, string> {
  if (environment) return environment;
  const folder = temporaryFolder({ 'containers.conf': CONTAINERS_CONF, 'registries.conf': REGISTRIES_CONF });
  const { PATH = '', HOME, XDG_RUNTIME_DIR } = process.env;
  return (environment = {
    PATH,
    ...(HOME && { HOME }),
    ...(XDG_RUNTIME_DIR && { XDG_RUNTIME_DIR }),
    CONTAINERS_CONF: path.join(folder, 'containers.conf'),
    CONTAINERS_REGISTRIES_CONF: path.join(folder, 'registries.conf'),
    PAWL_CONTAINER_ENGINE: 'podman',
    PAWL_CONTAINER_NETWORK: 'none',
    PAWL_PULL: 'never',
  });
}

export function podman(...args: string[]): string {
  return execFileSync('podman', args, { env: containerEnvironment(), encoding: 'utf8', stdio: 'pipe' }).trim();
}

export interface TestImage {
  /** By their path in the image. All are executable. */
  files?: Files;
  /** Lines of a Dockerfile that need no build, such as `USER 1000` or `ENTRYPOINT ["/run"]`. */
  changes?: string[];
  /** Commands to leave out, such as `sh`. */
  without?: string[];
}

/** Gives the name of a BusyBox image, which has neither Node nor any C library. It is made once and then kept. */
export function testImage({ files = {}, changes = [], without = [] }: TestImage = {}): string {
  const digest = createHash('sha256').update(JSON.stringify([files, changes, without]));
  const name = `localhost/pawl-test:${digest.digest('hex').slice(0, 16)}`;
  if (spawnSync('podman', ['image', 'exists', name], { env: containerEnvironment() }).status === 0) return name;
  const root = busyBoxRoot(without);
  writeFiles(root, files);
  for (const file of Object.keys(files)) chmodSync(path.join(root, file), 0o755);
  importImage(root, name, changes);
  return name;
}

/** An image with this build of Pawl and this machine's Node. The caller removes it. */
export function pawlImage(name: string): string {
  const root = busyBoxRoot([]);
  const libraries = execFileSync('ldd', [process.execPath], { encoding: 'utf8' }).match(/\/\S+(?= \()/g) ?? [];
  for (const file of libraries) cpSync(file, path.join(root, file), { dereference: true });
  cpSync(process.execPath, path.join(root, 'usr/bin/node'));
  symlinkSync('/bin/busybox', path.join(root, 'usr/bin/env'));
  cpSync('dist', path.join(root, 'app'), { recursive: true });
  symlinkSync('/app/bin/pawl', path.join(root, 'usr/bin/pawl'));
  importImage(root, name, []);
  return name;
}

function busyBoxRoot(without: string[]): string {
  const root = temporaryFolder({ 'etc/passwd': 'root:x:0:0::/root:/bin/sh\nuser:x:1000:1000::/tmp:/bin/sh\n' });
  for (const folder of ['bin', 'root', 'tmp']) mkdirSync(path.join(root, folder));
  chmodSync(root, 0o755);
  chmodSync(path.join(root, 'tmp'), 0o1777);
  const busybox = execFileSync('sh', ['-c', 'command -v busybox'], { encoding: 'utf8' }).trim();
  cpSync(busybox, path.join(root, 'bin/busybox'), { dereference: true });
  for (const command of execFileSync(busybox, ['--list'], { encoding: 'utf8' }).trim().split('\n')) {
    if (command !== 'busybox' && !without.includes(command)) symlinkSync('busybox', path.join(root, 'bin', command));
  }
  return root;
}

function importImage(root: string, name: string, changes: string[]): void {
  const archive = path.join(temporaryFolder(), 'root.tar');
  execFileSync('tar', ['-c', '-f', archive, '--owner=0', '--group=0', '-C', root, '.']);
  podman('import', '--quiet', ...changes.map((change) => `--change=${change}`), archive, name);
}
