// Bundles each file of apps/cli/src/bundles into dist/, and writes one launcher per command into dist/bin.
import { transform } from '@swc/core';
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { copyFile, mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { alias } from './aliases.mjs';

const root = path.resolve(import.meta.dirname, '../..');
const bundles = path.join(root, 'apps/cli/src/bundles');
const dist = path.join(root, 'dist');
const { version } = JSON.parse(await readFile(path.join(root, 'package.json'), 'utf8'));

// Optional imports of knex and Nest that Pawl never reaches.
const unusedImports = `better-sqlite3 sqlite3 mariadb mariadb/* mysql mysql2 oracledb tedious pg-native pg-query-stream
  class-validator class-transformer class-transformer/* mqtt nats ioredis amqplib amqp-connection-manager @grpc/*
  @fastify/static @fastify/view @nestjs/websockets @nestjs/websockets/* @nestjs/platform-express`.split(/\s+/);

// esbuild emits no decorator metadata, which Nest's injection needs.
const decoratorMetadata = {
  name: 'decorator-metadata',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path: filename }) => {
      const source = await readFile(filename, 'utf8');
      if (!/^\s*@[A-Z]/m.test(source)) return undefined;
      return { contents: (await transform(source, { filename, cwd: root })).code, loader: 'js' };
    });
  },
};

// One bundle loads another at run time, so that a short command never parses the server's code.
const siblingBundles = {
  name: 'sibling-bundles',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path: specifier, resolveDir, kind }) => {
      const target = path.resolve(resolveDir, specifier);
      if (kind !== 'dynamic-import' || path.dirname(target) !== bundles) return undefined;
      return { path: `./${path.basename(target)}.js`, external: true };
    });
  },
};

// Libraries look at the names of their classes, but to name each closure as it is made costs a server 4% of its time.
function namingClassesOnly(code) {
  return code.replace(/__name=\((\w+),(\w+)\)=>\s*/, '$&!$1.prototype||$1.name===$2?$1:');
}

for (const folder of ['bin', 'cache']) await rm(path.join(dist, folder), { recursive: true, force: true });
const { outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: (await readdir(bundles)).map((file) => path.join(bundles, file)),
  outdir: dist,
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  supported: { 'dynamic-import': false },
  keepNames: true,
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 200,
  alias,
  loader: { '.lua': 'text' },
  external: ['libsql', ...unusedImports],
  define: { 'process.env.MIKRO_ORM_ALLOW_VERSION_MISMATCH': '"1"', PAWL_VERSION: JSON.stringify(version) },
  plugins: [decoratorMetadata, siblingBundles],
  logLevel: 'warning',
  write: false,
});
await mkdir(path.join(dist, 'cache'), { recursive: true });
for (const { path: file, text } of outputFiles) await writeFile(file, namingClassesOnly(text));

// In a process of its own, because a cache holds only under the flags that it was made with.
const warmUp = "const { load, saveCaches } = require('./loader.js'); load('pawl'); load('server'); saveCaches();";
execFileSync(process.execPath, ['-e', warmUp], { cwd: dist, env: {}, stdio: 'inherit' });

// The gateway serves these for /v4/documentation.
await mkdir(path.join(dist, 'swagger-ui'), { recursive: true });
for (const file of ['swagger-ui.css', 'swagger-ui-bundle.js', 'swagger-ui-bundle.js.LICENSE.txt', 'LICENSE', 'NOTICE'])
  await copyFile(path.join(root, 'node_modules/swagger-ui-dist', file), path.join(dist, 'swagger-ui', file));

// The interpreter of `meta lua`.
const lua = path.join(root, 'node_modules/wasmoon-lua5.1');
await copyFile(path.join(lua, 'dist/liblua5.1.wasm'), path.join(dist, 'lua.wasm'));
await copyFile(path.join(lua, 'LICENSE'), path.join(dist, 'lua.LICENSE'));

await mkdir(path.join(dist, 'bin'));
const executables = JSON.parse(await readFile(path.join(root, 'apps/cli/executables.json'), 'utf8'));
for (const [bundle, names] of Object.entries(executables)) {
  for (const name of names) {
    const loading = bundle === 'pawl' ? "require('../loader.js').load('pawl')" : `require('../${bundle}.js')`;
    const launcher = `#!/usr/bin/env node\n${loading}.main('${name}', process.argv.slice(2));\n`;
    await writeFile(path.join(dist, 'bin', name), launcher, { mode: 0o755 });
  }
}
