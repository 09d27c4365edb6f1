import { execFile, execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chownSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { Client } from 'pg';
import { freePort } from './free-port';
import { Process } from './process';

// Debian and Ubuntu keep the server's programs off the PATH.
const DEBIAN = '/usr/lib/postgresql';

function findPrograms(): string {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
  const folders = [...(process.env['PATH'] ?? '').split(path.delimiter), ...versions.map((v) => `${DEBIAN}/${v}/bin`)];
  const found = folders.find((folder) => ['initdb', 'postgres'].every((name) => existsSync(path.join(folder, name))));
  if (!found)
    throw new Error("PostgreSQL's initdb and postgres were not found. Install its server, or put them on the PATH.");
  return found;
}

/** PostgreSQL refuses to run as root. */
function owner(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string): number => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

/** Makes a private server in `folder`, and does not start it. */
export async function preparePostgresql(folder: string): Promise<{ server: Process; url: string }> {
  const programs = findPrograms();
  const user = owner();
  const password = randomBytes(16).toString('hex');
  const [data, passwordFile] = [path.join(folder, 'data'), path.join(folder, 'password')];
  mkdirSync(folder, { mode: 0o700 });
  writeFileSync(passwordFile, password);
  if (user) for (const file of [folder, passwordFile]) chownSync(file, user.uid, user.gid);

  const options = { ...user, cwd: folder, env: { PATH: process.env['PATH'], LC_ALL: 'C' } };
  const init = ['-D', data, '-U', 'pawl', '--pwfile', passwordFile, '--auth=scram-sha-256', '-E', 'UTF8', '--no-sync'];
  await promisify(execFile)(path.join(programs, 'initdb'), init, options);

  const port = await freePort();
  const settings = [`port=${port}`, 'listen_addresses=127.0.0.1', 'unix_socket_directories=', 'max_connections=600'];
  const server = new Process({
    ...options,
    name: 'PostgreSQL',
    command: path.join(programs, 'postgres'),
    args: ['-D', data, ...settings.flatMap((setting) => ['-c', setting])],
    ready: /ready to accept connections/,
    stopSignals: ['SIGINT'],
  });
  return { server, url: `postgresql://pawl:${password}@127.0.0.1:${port}/postgres` };
}

/** Creates an empty database on the server at `serverUrl`, and gives its URL. */
export async function createDatabase(serverUrl: string): Promise<string> {
  const url = new URL(serverUrl);
  const name = `pawl_${randomBytes(6).toString('hex')}`;
  const client = new Client(serverUrl);
  await client.connect();
  await client.query(`create database ${name}`).finally(() => client.end());
  url.pathname = name;
  return url.href;
}
