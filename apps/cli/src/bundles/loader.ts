// Node 20 parses a bundle anew at each start, which takes a third of a server's. This keeps V8's work beside it.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire, Module } from 'node:module';
import path from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

const SIBLING = /^\.\/([\w-]+)\.js$/;

const loaded = new Map<string, { exports: unknown; script: Script; cacheFile: string }>();

/** Like `require`. V8 ignores the cache of another Node, and there may be none. */
export function load(bundle: string): unknown {
  const known = loaded.get(bundle);
  if (known) return known.exports;
  const filename = path.join(__dirname, `${bundle}.js`);
  const source = readFileSync(filename);
  // V8 itself would take the cache of any source of the same length.
  const cacheFile = path.join(__dirname, 'cache', `${bundle}-${crc32(source).toString(16)}`);
  const cachedData = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
  const script = new Script(Module.wrap(source.toString()), { filename, cachedData });

  const nodeRequire = createRequire(filename);
  const require = Object.assign((name: string): unknown => {
    const sibling = SIBLING.exec(name)?.[1];
    return sibling ? load(sibling) : nodeRequire(name);
  }, nodeRequire);
  const module = { exports: {} };
  const run = script.runInThisContext() as (...scope: unknown[]) => void;
  run.call(module.exports, module.exports, require, module, filename, __dirname);
  loaded.set(bundle, { exports: module.exports, script, cacheFile });
  return module.exports;
}

/** Saves all that V8 has compiled of the loaded bundles so far. */
export function saveCaches(): void {
  for (const { script, cacheFile } of loaded.values()) writeFileSync(cacheFile, script.createCachedData());
}
