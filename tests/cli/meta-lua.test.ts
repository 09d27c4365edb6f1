import { runCommand, temporaryFolder } from '@pawl/testing';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';

function space(files = {}, variables = {}) {
  const cwd = temporaryFolder(files);
  const env = { SD_META_DIR: cwd, ...variables };
  return {
    lua: (script, ...args) => runCommand('meta', ['lua', '-E', script, ...args], { cwd, env, input: 'zwölf\n' }),
    meta: (...args) => runCommand('meta', args, { cwd, env }),
    stored: () => JSON.parse(readFileSync(path.join(cwd, 'meta.json'), 'utf8')),
  };
}

it('loses none of twenty increments at once', async () => {
  const { lua, stored } = space();
  // The loop gives the others time to get between the read and the write.
  const script = 'local n = meta.get("n") or 0; for _ = 1, 2e6 do end; meta.set("n", n + 1); print(n + 1)';
  const printed = await Promise.all(Array.from({ length: 20 }, async () => (await lua(script)).stdout));
  expect(new Set(printed)).toEqual(new Set(Array.from({ length: 20 }, (_, index) => `${index + 1}\n`)));
  expect(stored()).toEqual({ n: 20 });
});

it.each([
  ['print(unpack(arg))', 'one\ttwo\n'],
  ['io.write(os.getenv("WORD"), tostring(os.getenv("UNSET")), io.read())', '€nilzwölf'],
  ['print(string.format("%d%% %02d %s", 2 ^ 40, 7, nil))', '1099511627776% 07 nil\n'],
  ['local json = require("json"); print(json.encode(json.decode(\'{"b":{},"a":[1]}\')))', '{"a":[1],"b":{}}\n'],
  ['print((require("json").decode("{")), (pcall(meta.get, "list[0]")))', 'nil\tfalse\n'],
])('runs %s', async (script, stdout) =>
  expect(await space({}, { WORD: '€' }).lua(script, 'one', 'two')).toEqual({ code: 0, stdout, stderr: '' }),
);

it('passes values unchanged, and writes a dump back', async () => {
  const kept = { empty: {}, none: [], holes: [null, 'x'], half: 0.5 };
  const { lua, stored } = space({ 'meta.json': JSON.stringify({ ...kept, gone: 1 }) });
  await lua(`
    meta.set("any name.list[1]", { text = "007\\0é", off = false })
    local all = meta.dump()
    all.gone = nil
    meta.undump(all)`);
  expect(stored()).toEqual({ ...kept, 'any name': { list: [null, { text: '007\0é', off: false }] } });
});

it('runs a #! script with its flags, modules and exit code, and frees the lock', async () => {
  const { meta } = space({
    'main.lua': '#!/usr/bin/env meta\nio.stderr:write(arg[0], ...); meta.set("a", require("near")); os.exit(7)',
    'near.lua': 'return io.open("note"):read("*a")',
    note: 'read',
  });
  expect(await meta('main.lua', '--flag')).toEqual({ code: 7, stdout: '', stderr: 'main.lua--flag' });
  expect((await meta('lua', '-E', 'print(meta.get("a"))')).stdout).toBe('read\n');
});

it("asks the server for another job's metadata through a clone", async () => {
  const answers = {
    '/v4/pipelines/4/jobs?jobName=ship': [{ id: 9, name: 'ship' }],
    '/v4/jobs/9/lastSuccessfulMeta': { tag: 'v1' },
  };
  const server = createServer(({ url }, response) => response.end(JSON.stringify(answers[url]))).unref();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { lua, stored } = space({}, { SD_API_URL: `http://127.0.0.1:${server.address().port}/v4/`, SD_TOKEN: 't' });
  await lua(`
    local other = meta.clone()
    other.MetaFile, other.SkipStoreExternal = "ship", true
    other.LastSuccessfulMetaRequest.DefaultSdPipelineID = 4
    meta.set("seen", { other:get("tag"), (pcall(other.set, other, "tag", "v2")) })`);
  server.close();
  expect(stored()).toEqual({ seen: ['v1', false] });
});

it.each([
  ['\nerror("broken")', 'meta: -E:2: broken'],
  ['x =', '-E:1: unexpected symbol'],
  ['require("yaml")', 'Pawl has only "json"'],
  ['local t = {}; t.t = t\nmeta.set("a", t)', '-E:2: A table holds itself'],
  ['meta.set("a", { 1, b = 2 })', 'keys are all strings, or all positions'],
  ['meta.undump(meta.clone():dump())', 'only a table from dump of the same object'],
  ['string.format("%d", "x")', "-E:1: bad argument #2 to 'format'"],
  ['io.open("file", "w")', 'cannot write to'],
  ['os.execute("true")', 'os.execute is not supported'],
])('explains what is wrong with %j', async (script, message) =>
  expect(await space().lua(script)).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining(message) }),
);
