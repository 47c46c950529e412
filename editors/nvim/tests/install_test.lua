-- Installing from the repository's root.
local test = ...
local Editor = require('editor')
local installing = require('installing')

local start, finds, has_built, has_help = installing.start, installing.finds, installing.has_built, installing.has_help

test('with the root on the runtime path, setup and help work, and the first use builds', function()
  local editor = start([[vim.opt.runtimepath:prepend(origin); require('nearmiss').setup({ limit = 5 })]])
  has_help(editor)
  editor:command('Nearmiss')
  editor:said({ 'nearmiss: building the server, which takes a few minutes', 'nearmiss: the server is built' })
  finds(editor)
  has_built(editor, 1)
end)

test('a failed build shows its error, and can be repeated', function()
  local editor = start('vim.opt.runtimepath:prepend(origin)')
  Editor.write(editor.home .. '/broken', '')
  editor:command('Nearmiss build')
  editor:see('cargo build failed', 'error: no linker')
  os.remove(editor.home .. '/broken')
  editor:type('<CR>:let v:errmsg = ""<CR>:Nearmiss build<CR>')
  editor:see('the server is built')
  finds(editor)
end)

test('the released lazy.nvim spec, which adds the subfolder, works with the root on the path too', function()
  local editor = start([[vim.o.loadplugins = false
    vim.opt.runtimepath:prepend(origin)
    vim.opt.runtimepath:append(origin .. '/editors/nvim')
    require('nearmiss').setup()]])
  editor:command('Nearmiss build')
  editor:see('the server is built')
  finds(editor)
end)

test('build.lua builds in a coroutine, as lazy.nvim runs it, and fails if Cargo does', function()
  local editor = start([[function _G.build()
    local thread = coroutine.create(assert(loadfile(origin .. '/build.lua')))
    local function step()
      local ok, problem = coroutine.resume(thread)
      if coroutine.status(thread) ~= 'dead' then return vim.defer_fn(step, 1) end
      vim.g.outcome = ok or problem
    end
    step()
  end]])
  editor:lua('build()')
  editor:expect('vim.g.outcome', true)
  assert(vim.fn.executable(editor.origin .. '/target/release/nearmiss') == 1)
  Editor.write(editor.home .. '/broken', '')
  editor:lua('build()')
  editor:expect('vim.g.outcome', 'cargo build failed:\n   Compiling nearmiss\nerror: no linker')
end)
