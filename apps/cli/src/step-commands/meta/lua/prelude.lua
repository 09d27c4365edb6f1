-- Sets up what a script sees, and runs it. `host` calls a function of interpreter.ts, and gives false and why if it fails.
local host, script = ...

-- Fails at the script's line, not at one of this file.
local function fail(message)
  local level = 1
  repeat
    level = level + 1
    local frame = debug.getinfo(level, 'Sl')
  until not frame or frame.source ~= '=meta' and frame.currentline > 0
  error(message, level)
end

local function call(...)
  local ok, result = host(...)
  if not ok then fail(result) end
  return result
end

local function copy(object)
  local result = {}
  for name, value in pairs(object) do result[name] = value end
  return setmetatable(result, getmetatable(object))
end

local Spec = {}
function Spec:get(key) return call('meta', 'get', self, key) end
function Spec:set(key, value) call('meta', 'set', self, key, value) end
function Spec:metaFilePath() return call('meta', 'metaFilePath', self) end
function Spec:dump() return setmetatable(call('meta', 'dump', self), { spec = self, __object = true }) end

function Spec:undump(dumped)
  if (getmetatable(dumped) or {}).spec ~= self then fail('undump takes only a table from dump of the same object.') end
  call('meta', 'undump', self, nil, dumped)
end

function Spec:clone()
  local clone = copy(self)
  clone.MetaFile, clone.LastSuccessfulMetaRequest = 'meta', copy(self.LastSuccessfulMetaRequest)
  return clone
end

local spec = setmetatable(script.spec, { __index = Spec })
setmetatable(spec.LastSuccessfulMetaRequest, { __index = { clone = copy } })
meta = { spec = spec }
for name, method in pairs(Spec) do
  meta[name] = function(...) return method(spec, ...) end
end

local function nilOnFailure(name)
  return function(value)
    local ok, result = host(name, value)
    if ok then return result end
    return nil, result
  end
end

package.loaded.meta = meta
package.loaded.json = { encode = nilOnFailure('encode'), decode = nilOnFailure('decode') }
package.path = (call('getenv', 'LUA_PATH') or ';;'):gsub(';;', ';./?.lua;./?/init.lua;')
package.loaders[3] = function() return '\n\tof the modules of gopher-lua-libs, Pawl has only "json"' end
package.loaders[4] = nil

function os.getenv(name) return call('getenv', name) end
function os.exit(code) call('exit', tonumber(code) or 0) end
for library, names in pairs({ os = { 'execute', 'remove', 'rename', 'tmpname' }, io = { 'popen' } }) do
  for _, name in ipairs(names) do
    _G[library][name] = function() fail(library .. '.' .. name .. ' is not supported by Pawl.') end
  end
end

-- Screwdriver's %s takes any value, and its %d more than the 32 bits of WebAssembly.
local format = string.format
function string.format(pattern, ...)
  local values, index = { ... }, 0
  pattern = string.gsub(pattern, '%%([-+ #%d.]*)(.)', function(options, kind)
    if kind == '%' then return end
    index = index + 1
    local number = tonumber(values[index] or '')
    if kind == 's' then values[index] = tostring(values[index]) end
    if kind:find('[di]') and number and math.abs(number) >= 2 ^ 31 then
      values[index] = math.modf(number)
      return '%' .. options:gsub('%.%d*', '') .. '.0f'
    end
  end)
  local ok, result = pcall(format, pattern, unpack(values, 1, select('#', ...)))
  return ok and result or fail((result:gsub("'%?'", "'format'")))
end

math.randomseed(script.seed)
io.stdout:setvbuf('no')
arg = script.args
arg[0] = script.file

local chunk, problem
if script.file then chunk, problem = loadfile(script.file) else chunk, problem = loadstring(script.text, '=-E') end
if not chunk then error(problem, 0) end
local ok, failure = pcall(chunk, unpack(arg))
if not ok then error(tostring(failure), 0) end
