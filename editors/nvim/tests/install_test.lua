-- Installing from the repository's root. Cargo is a script here, which "builds" the server under test.
local test = ...
local Editor = require('editor')

local ROOT = vim.fs.dirname(vim.fs.dirname(Editor.PLUGIN))
local PLUGINS = vim.env.NEARMISS_TEST_PLUGINS and vim.fs.abspath(vim.env.NEARMISS_TEST_PLUGINS)

local CARGO = ([[#!/bin/sh
echo "$*" >>"$HOME/cargo.log"
echo '   Compiling nearmiss' >&2
if [ -e "$HOME/broken" ]; then echo 'error: no linker' >&2; exit 101; fi
/bin/mkdir -p target/release && /bin/ln -sf '%s' target/release/nearmiss
]]):format(vim.env.NEARMISS)

-- Starts with a repository of the plugin's files in ~/origin/nearmiss, and no binary.
local function start(install)
  return Editor.start({ a = 'receive\n' }, {
    no_binary = true,
    -- lazy.nvim clones with submodules, for which Git runs a shell script.
    programs = { 'git', 'sh', 'basename', 'sed', 'uname' },
    install = "local origin = vim.env.HOME .. '/origin/nearmiss'\n" .. install,
    prepare = function(editor)
      editor.origin = editor.home .. '/origin/nearmiss'
      vim.fn.mkdir(editor.origin, 'p')
      local names =
        { 'Cargo.toml', 'README.md', '.gitignore', 'build.lua', 'lazy.lua', 'lua', 'plugin', 'editors/nvim' }
      local copy = vim.list_extend({ 'cp', '-R', '--parents', '-t', editor.origin }, names)
      assert(vim.system(copy, { cwd = ROOT }):wait().code == 0)
      editor:git('-C', editor.origin, 'init')
      editor:git('-C', editor.origin, 'add', '.')
      editor:git('-C', editor.origin, 'commit', '-m', 'First')
      Editor.write(editor.home .. '/bin/cargo', CARGO)
      vim.fn.setfperm(editor.home .. '/bin/cargo', 'rwx------')
    end,
  })
end

local function finds(editor)
  editor:command('Nearmiss search recieve')
  editor:see('~1 a:1 receive')
  editor:type('<Esc>')
end

local function has_built(editor, times)
  editor:expect(
    [[vim.uv.fs_stat(vim.env.HOME .. '/cargo.log') and vim.fn.readfile(vim.env.HOME .. '/cargo.log')]],
    vim.fn['repeat']({ 'build --release --locked --target-dir target' }, times)
  )
end

local function has_help(editor)
  editor:command('help nearmiss')
  editor:see('nearmiss.txt', 'Search that forgives typos')
  editor:command('quit')
end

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

if vim.pack then
  test('vim.pack installs it from a URL, and an update builds again', function()
    local editor = start([[vim.pack.add({ 'file://' .. origin }, { confirm = false }); require('nearmiss').setup({})]])
    editor:type('<Esc>')
    has_help(editor)
    editor:command('Nearmiss')
    editor:see('the server is built')
    finds(editor)
    editor:git('-C', editor.origin, 'commit', '--allow-empty', '-m', 'Second')
    editor:command([[silent lua vim.pack.update(nil, { force = true })]])
    has_built(editor, 2)
  end)
else
  io.write('skip  install: this Neovim has no vim.pack\n')
end

if not PLUGINS then
  return io.write('skip  install: lazy.nvim, as NEARMISS_TEST_PLUGINS is not set\n')
end

local function with_lazy(spec)
  return start(([[vim.opt.runtimepath:prepend(%q)
    require('lazy').setup({ %s }, { rocks = { enabled = false } })]]):format(PLUGINS .. '/lazy.nvim', spec))
end

for name, loading in vim.spairs({ ['at startup'] = '', ['on a command'] = "cmd = 'Nearmiss'" }) do
  test('lazy.nvim installs and builds it from a URL, and loads it ' .. name, function()
    local editor = with_lazy(("{ url = 'file://' .. origin, opts = { limit = 5 }, %s }"):format(loading))
    has_built(editor, 1)
    editor:type('q')
    editor:expect('package.loaded.nearmiss ~= nil', loading == '')
    has_help(editor)
    finds(editor)
    editor:expect([[require('nearmiss.config').current.limit]], 5)
  end)
end

test('with a lazy.nvim `dir`, the first use builds', function()
  local editor = with_lazy('{ dir = origin, opts = {} }')
  editor:command('Nearmiss')
  editor:see('the server is built')
  finds(editor)
end)
