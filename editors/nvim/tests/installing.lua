-- What the tests of installing share. Cargo is a script here, which "builds" the server under test.
local Editor = require('editor')

local ROOT = vim.fs.dirname(vim.fs.dirname(Editor.PLUGIN))

local CARGO = ([[#!/bin/sh
echo "$*" >>"$HOME/cargo.log"
echo '   Compiling nearmiss' >&2
if [ -e "$HOME/broken" ]; then echo 'error: no linker' >&2; exit 101; fi
/bin/mkdir -p target/release && /bin/ln -sf '%s' target/release/nearmiss
]]):format(vim.env.NEARMISS)

-- Starts with a repository of the plugin's files in ~/origin/NAME, and no binary.
local function start(install, name)
  local folder = '/origin/' .. (name or 'nearmiss')
  return Editor.start({ a = 'receive\n' }, {
    no_binary = true,
    -- lazy.nvim clones with submodules, for which Git runs a shell script.
    programs = { 'git', 'sh', 'basename', 'sed', 'uname' },
    install = ('local origin = vim.env.HOME .. %q\n'):format(folder) .. install,
    prepare = function(editor)
      editor.origin = editor.home .. folder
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

return { start = start, finds = finds, has_built = has_built, has_help = has_help }
