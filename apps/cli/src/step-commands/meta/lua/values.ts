import { MAX_META_DEPTH } from '@pawl/meta';
import { type LuaApi, LuaType } from 'wasmoon-lua5.1';

// Metadata gives lists with holes, but a stray index must not fill the memory.
const MAX_HOLES = 100_000;

/** The part of Emscripten's module that is used here. The package has no types for it. */
interface Memory {
  HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(pointer: number): void;
  getValue(pointer: number, type: 'i32'): number;
  _lua_pushlstring(state: number, pointer: number, length: number): void;
  _lua_tolstring(state: number, index: number, lengthPointer: number): number;
}

/** Moves JSON values to and from a Lua stack. The package's own way gives a script proxies, not tables. */
export class Values {
  private readonly memory: Memory;

  constructor(
    private readonly lua: LuaApi,
    private readonly state: number,
  ) {
    this.memory = lua.module as Memory;
  }

  push(value: unknown): void {
    const { lua, state, memory } = this;
    if (!lua.lua_checkstack(state, 4)) throw new Error('The value nests too deep.');
    if (value === null || value === undefined) return lua.lua_pushnil(state);
    if (typeof value === 'boolean') return lua.lua_pushboolean(state, Number(value));
    if (typeof value === 'number') return lua.lua_pushnumber(state, value);
    if (typeof value === 'string') {
      const bytes = Buffer.from(value);
      const pointer = memory._malloc(bytes.length);
      memory.HEAPU8.set(bytes, pointer);
      memory._lua_pushlstring(state, pointer, bytes.length);
      return memory._free(pointer);
    }
    lua.lua_createtable(state, 0, 0);
    for (const [name, field] of Object.entries(value)) {
      this.push(Array.isArray(value) ? Number(name) + 1 : name);
      this.push(field);
      lua.lua_rawset(state, -3);
    }
    if (Array.isArray(value)) return;
    // The mark keeps an empty object from coming back as a list.
    lua.luaL_newmetatable(state, 'object');
    this.push(true);
    lua.lua_setfield(state, -2, '__object');
    lua.lua_setmetatable(state, -2);
  }

  /** `index` counts from the bottom of the stack. */
  read(index: number, depth = 0): unknown {
    const type = this.lua.lua_type(this.state, index);
    if (type === LuaType.Nil) return null;
    if (type === LuaType.Boolean) return this.lua.lua_toboolean(this.state, index) !== 0;
    if (type === LuaType.String) return this.readString(index);
    if (type === LuaType.Table) return this.readTable(index, depth);
    if (type !== LuaType.Number) throw new Error(`A ${this.lua.lua_typename(this.state, type)} cannot become JSON.`);
    const number = this.lua.lua_tonumber(this.state, index);
    if (!Number.isFinite(number)) throw new Error(`${number} cannot become JSON.`);
    return number;
  }

  private readString(index: number): string {
    const { memory } = this;
    const size = memory._malloc(4);
    const start = memory._lua_tolstring(this.state, index, size);
    const length = memory.getValue(size, 'i32');
    memory._free(size);
    return Buffer.from(memory.HEAPU8.buffer, start, length).toString();
  }

  private readTable(index: number, depth: number): unknown {
    const { lua, state } = this;
    if (depth >= MAX_META_DEPTH) throw new Error(`A table holds itself, or nests over ${MAX_META_DEPTH} levels deep.`);
    const top = lua.lua_gettop(state);
    const entries: [unknown, unknown][] = [];
    lua.lua_checkstack(state, 3);
    for (lua.lua_pushnil(state); lua.lua_next(state, index); lua.lua_settop(state, top + 1))
      entries.push([this.read(top + 1, depth + 1), this.read(top + 2, depth + 1)]);
    const isObject = entries.length > 0 || Boolean(lua.luaL_getmetafield(state, index, '__object'));
    lua.lua_settop(state, top);
    if (isObject && entries.every(([key]) => typeof key === 'string')) return Object.fromEntries(entries);

    const list: unknown[] = [];
    for (const [key, value] of entries) {
      if (typeof key !== 'number' || !Number.isInteger(key) || key < 1 || key > entries.length + MAX_HOLES)
        throw new Error('A table becomes JSON only if its keys are all strings, or all positions in a list.');
      list[key - 1] = value;
    }
    return Array.from(list, (value) => value ?? null);
  }
}
