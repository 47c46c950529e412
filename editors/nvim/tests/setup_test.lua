local test = ...
local Editor = require('editor')

local FILES = { a = 'receive\n' }

local function finds(editor)
  editor:command('Nearmiss search recieve')
  editor:see('~1 a:1 receive')
  editor:type('<Esc>')
end

-- Lays out a clone of the repository, as far as the plugin can tell.
local function clone(editor, is_built)
  local folder = editor.home .. '/clone'
  vim.fn.mkdir(folder .. '/editors', 'p')
  assert(vim.system({ 'cp', '-R', Editor.PLUGIN, folder .. '/editors/nvim' }):wait().code == 0)
  if is_built then
    vim.fn.mkdir(folder .. '/target/release', 'p')
    assert(vim.uv.fs_symlink(vim.env.NEARMISS, folder .. '/target/release/nearmiss'))
  end
  return folder
end

local function as_package(is_built)
  return Editor.start(FILES, {
    install = '',
    no_binary = true,
    prepare = function(editor)
      local start = editor.home .. '/.local/share/nvim/site/pack/nearmiss/start'
      vim.fn.mkdir(start, 'p')
      assert(vim.uv.fs_symlink(clone(editor, is_built) .. '/editors/nvim', start .. '/nearmiss'))
    end,
  })
end

test("as a plain package it finds its clone's build, and loads and maps nothing before use", function()
  local editor = as_package(true)
  editor:expect([[package.loaded.nearmiss == nil and vim.fn.hasmapto('<Plug>(nearmiss', 'nxo')]], 0)
  finds(editor)
  editor:command('help :NearmissGrep')
  editor:see('nearmiss.txt')
end)

test('a missing binary gives one message, and the next use looks again', function()
  local editor = as_package(false)
  editor:command('Nearmiss')
  editor:said({ 'nearmiss: no nearmiss binary was found; see :help nearmiss-install' })
  editor:is_at('', 1, 1)
  editor:command('checkhealth nearmiss')
  editor:see('ERROR no nearmiss binary was found', 'cargo install')
  vim.fn.mkdir(editor.home .. '/.cargo/bin', 'p')
  assert(vim.uv.fs_symlink(vim.env.NEARMISS, editor.home .. '/.cargo/bin/nearmiss'))
  editor:type(':let v:errmsg = ""<CR>')
  finds(editor)
end)

test('cmd names the binary', function()
  local init = ([[require('nearmiss').setup({ cmd = { %q, '--lsp' } })]]):format(vim.env.NEARMISS)
  finds(Editor.start(FILES, { no_binary = true, init = init }))
end)

test('a server that cannot start gives one message', function()
  local editor = Editor.start(FILES, { init = [[require('nearmiss').setup({ cmd = { 'nearmiss', '--bogus' } })]] })
  editor:command('NearmissGrep word')
  editor:said({ 'nearmiss: the server stopped (exit status 2); the next use restarts it' })
end)

test('a killed server is reported in the picker and after it; the next key starts it with the unsaved text', function()
  local editor = Editor.start(FILES, { init = Editor.ALL_MATCHES })
  editor:type(':silent edit a<CR>ounsaved<Esc>:Nearmiss search unsav<CR>')
  editor:see('~0 a:2 unsaved')
  vim.uv.kill(editor:servers()[1], 'sigkill')
  editor:see('the server stopped', '-- INSERT --')
  editor:type('de')
  editor:see('~1 a:2 unsaved')
  editor:see_no('the server stopped')
  editor:type('<Esc>')
  editor:said({ 'nearmiss: the server stopped (signal 9); the next use restarts it' })
end)

test('stop ends the server quietly, and quitting leaves none behind', function()
  local editor = Editor.start(FILES)
  finds(editor)
  editor:command('Nearmiss stop')
  editor:expect('#vim.api.nvim_get_proc_children(vim.fn.getpid())', 0)
  finds(editor)
  editor:said({})
  local server = editor:servers()[1]
  editor:command('qall')
  assert(vim.fn.jobwait({ editor.job }, 180000)[1] == 0)
  assert(vim.wait(180000, function()
    return vim.uv.kill(server, 0) == nil
  end))
  Editor.close_all()
end)

test('invalid options and commands are reported, and the rest still works', function()
  local editor = Editor.start(FILES)
  editor:command([[lua require('nearmiss').setup({ cmd = 'nearmiss' })]])
  local said = { "nearmiss: setup: cmd must be a list such as { 'nearmiss', '--lsp' }" }
  editor:said(said)
  editor:command('Nearmiss serch')
  editor:said({ said[1], 'nearmiss: there is no "serch"; see :help :Nearmiss' })
  finds(editor)
  editor:type(':Nearmiss sy<Tab>')
  editor:see(':Nearmiss symbols')
end)

test('checkhealth shows the binary and the server', function()
  local editor = Editor.start(FILES)
  finds(editor)
  editor:command('checkhealth nearmiss')
  editor:see('OK command:', 'OK version: nearmiss', 'project: 1 files')
end)

test('the help has fresh tags, and names every action, highlight group and map', function()
  local function read(path)
    return table.concat(vim.fn.readfile(path), '\n')
  end
  local help, folder = read(Editor.PLUGIN .. '/doc/nearmiss.txt'), vim.fn.tempname()
  Editor.write(folder .. '/nearmiss.txt', help)
  vim.cmd.helptags(folder)
  assert(read(folder .. '/tags') == read(Editor.PLUGIN .. '/doc/tags'), 'run :helptags on doc/')
  for path, pattern in pairs({
    ['lua/nearmiss/picker/actions.lua'] = "\ndefine%('([%w_]+)'",
    ['lua/nearmiss/highlights.lua'] = '(Nearmiss%w+) =',
    ['plugin/nearmiss.lua'] = "\nplug%('(%w+)'",
  }) do
    local source = read(Editor.PLUGIN .. '/' .. path)
    assert(source:find(pattern), path)
    for name in source:gmatch(pattern) do
      assert(help:find('%f[%w]' .. name .. '%f[^%w_]'), name .. ' is not in the help')
    end
  end
end)
