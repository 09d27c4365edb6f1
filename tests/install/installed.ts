import { temporaryFolder, until } from '@pawl/testing';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';

// npm hands its scripts variables that would point a nested npm back at this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_|PAWL_|NODE_ENV$|INIT_CWD$)/.test(name)),
);
export const npm = (cwd, ...args) =>
  execFileSync('npm', [...args, '--prefer-offline', '--no-audit', '--no-fund'], { cwd, env, stdio: 'pipe' });

export function installInProject(source) {
  const project = temporaryFolder({ 'package.json': '{ "private": true }' });
  npm(project, 'install', source);
  return path.join(project, 'node_modules/.bin/pawl');
}

export async function expectToServeAndRunTheExample(pawl) {
  const server = spawn(pawl, ['serve', '--demo', '--port', '0', '--executor', 'host'], {
    cwd: temporaryFolder(),
    env,
  });
  let printed = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (chunk) => (printed += chunk));
  try {
    await until(() => printed.includes('PAWL_TOKEN') || server.exitCode !== null);
    expect(printed).toMatch(/release +SUCCESS/);
    const url = /listening on (\S+)/.exec(printed)[1];
    const script = /<script[^>]* src="([^"]+)"/.exec(
      await (await fetch(url, { headers: { accept: 'text/html' } })).text(),
    )[1];
    expect((await fetch(new URL(script, url))).headers.get('content-type')).toContain('javascript');
  } finally {
    if (server.kill()) await once(server, 'exit');
  }
}
