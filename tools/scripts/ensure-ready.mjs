// Installs and builds whatever is missing or stale. It runs before any dependency exists, so it uses none.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';

const root = path.resolve(import.meta.dirname, '../..');
const changedAt = (file) => statSync(path.join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// As `prepare` of a global install, this inherits settings that would send the dependencies to the global folder.
const env = { ...process.env, npm_config_global: 'false' };
delete env.npm_config_prefix;

function run(message, command, args) {
  if (message) console.error(message);
  const { status } = spawnSync(command, args, { cwd: root, env, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(path.join(root, 'node_modules/.package-lock.json'))) {
  run('Installing dependencies...', 'npm', ['ci', '--include=dev', '--ignore-scripts']);
} else if (changedAt('package-lock.json') > changedAt('node_modules/.package-lock.json')) {
  run('Updating dependencies...', 'npm', ['install', '--include=dev', '--ignore-scripts']);
}

const sources = ['apps', 'libs', 'tools/scripts'].flatMap((folder) =>
  readdirSync(path.join(root, folder), { recursive: true }).map((file) => path.join(folder, file)),
);
const builtAt = changedAt('dist/bin/pawl');
if (sources.some((file) => changedAt(file) > builtAt))
  run('Building...', process.execPath, ['tools/scripts/build.mjs']);
run(undefined, process.execPath, ['tools/scripts/build-web.mjs']);
