import { printExact } from '@pawl/meta';
import { randomInt } from 'node:crypto';
import path from 'node:path';
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { LuaApi } from 'wasmoon-lua5.1';
import { connectFiles, type MemoryFiles } from './connect-files';
import prelude from './prelude.lua';
import type { Answer, Assignment } from './run-lua';
import { Values } from './values';

interface Emscripten {
  FS: MemoryFiles;
  addFunction(work: (state: number) => number, signature: 'ii'): number;
}

/** Runs a script in this thread, and asks at `port` for all that concerns metadata. */
export async function interpret({ script, answered }: Assignment, port: MessagePort): Promise<void> {
  const functions: Record<string, (...args: unknown[]) => unknown> = {
    encode: printExact,
    decode: (text): unknown => JSON.parse(String(text)),
    getenv: (name) => process.env[String(name)],
    exit: (code) => process.exit(Math.trunc(Number(code))),
    meta(...question): unknown {
      port.postMessage(question);
      // The notice of the last answer may come late, and wake this thread too early.
      while (Atomics.exchange(answered, 0, 0) === 0) Atomics.wait(answered, 0, 0);
      const answer = receiveMessageOnPort(port)?.message as Answer;
      if ('failure' in answer) throw new Error(answer.failure);
      return JSON.parse(answer.json);
    },
  };

  const lua = await LuaApi.initialize(path.join(__dirname, 'lua.wasm'));
  const emscripten = lua.module as Emscripten;
  connectFiles(emscripten.FS);
  const host = (caller: number): number => {
    const values = new Values(lua, caller);
    try {
      const [name, ...args] = Array.from({ length: lua.lua_gettop(caller) }, (_, index) => values.read(index + 1));
      const result = functions[String(name)]?.(...args);
      values.push(true);
      values.push(result);
    } catch (error) {
      lua.lua_settop(caller, 0);
      values.push(false);
      values.push((error as Error).message);
    }
    return 2;
  };

  const state = lua.luaL_newstate() as number;
  const values = new Values(lua, state);
  lua.luaL_openlibs(state);
  lua.luaL_loadbuffer(state, prelude, Buffer.byteLength(prelude), '=meta');
  lua.lua_pushcclosure(state, emscripten.addFunction(host, 'ii'), 0);
  values.push({ ...script, seed: randomInt(2 ** 31) });
  if (lua.lua_pcall(state, 2, 0, 0) !== 0) throw new Error(String(values.read(lua.lua_gettop(state))));
}
