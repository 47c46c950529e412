-- A real Neovim in a terminal of this one: keys go in as typed, and what is checked is the screen.
local Editor = {}
Editor.__index = Editor

Editor.PLUGIN = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2))))

-- An `init` that lists every match within the budget.
Editor.ALL_MATCHES = [[require('nearmiss').setup({ closest = false })]]

-- Only a failing test waits this long.
local TIMEOUT_MS = 1000 * tonumber(vim.env.NEARMISS_TEST_SECONDS or 180)

local open = {}

local function eventually(what, holds)
  if not vim.wait(TIMEOUT_MS, holds, 5) then
    error('never happened: ' .. (type(what) == 'function' and what() or what), 3)
  end
end

function Editor.write(path, content)
  vim.fn.mkdir(vim.fs.dirname(path), 'p')
  local file = assert(io.open(path, 'wb'))
  file:write(content)
  file:close()
end

-- Starts in a new repository that holds `files`. The options are `init` (Lua to run at startup, where $HOME is a
-- new folder), `install` (Lua in place of the line that adds the plugin), `prepare` (called before the start),
-- `no_binary`, `programs` (others to have on the path), `cwd`, `columns` and `lines`.
function Editor.start(files, options)
  options = options or {}
  local home = vim.fn.tempname()
  local self = setmetatable({ home = home, root = options.cwd or home .. '/project', allowed = {} }, Editor)
  vim.fn.mkdir(home .. '/project/.git', 'p')
  vim.fn.mkdir(home .. '/bin')
  for path, content in pairs(files) do
    Editor.write(self.root .. '/' .. path, content)
  end
  if not options.no_binary then
    assert(vim.uv.fs_symlink(vim.env.NEARMISS, home .. '/bin/nearmiss'))
  end
  for _, program in ipairs(options.programs or {}) do
    assert(vim.fn.executable(program) == 1, program .. ' is not installed')
    assert(vim.uv.fs_symlink(vim.fn.exepath(program), home .. '/bin/' .. program))
  end
  Editor.write(
    home .. '/.config/nvim/init.lua',
    table.concat({
      options.install or ('vim.opt.runtimepath:append(%q)'):format(Editor.PLUGIN),
      'vim.o.swapfile, vim.o.shada = false, ""',
      options.init,
    }, '\n')
  )
  if options.prepare then
    options.prepare(self)
  end

  self.terminal = vim.api.nvim_create_buf(false, true)
  vim.o.columns, vim.o.lines = 300, 100
  local size = { width = options.columns or 120, height = options.lines or 36 }
  vim.api.nvim_open_win(
    self.terminal,
    true,
    vim.tbl_extend('error', size, { relative = 'editor', row = 0, col = 0, style = 'minimal' })
  )
  local socket = home .. '/socket'
  self.job = vim.fn.jobstart({ vim.v.progpath, '--listen', socket }, {
    term = true,
    cwd = self.root,
    clear_env = true,
    env = { HOME = home, PATH = home .. '/bin', LANG = 'C.UTF-8', TERM = 'xterm-256color' },
  })
  open[#open + 1] = self
  eventually('Neovim listens', function()
    local connected, channel = pcall(vim.fn.sockconnect, 'pipe', socket, { rpc = true })
    self.channel = connected and channel or nil
    return connected
  end)
  self:expect('vim.v.vim_did_enter', 1)
  return self
end

function Editor:git(...)
  local cmd = { 'git', '-c', 'user.name=Test', '-c', 'user.email=test@example.org', ... }
  local result =
    vim.system(cmd, { cwd = self.root, clear_env = true, env = { HOME = self.home, PATH = vim.env.PATH } }):wait()
  assert(result.code == 0, result.stderr)
end

function Editor:type(keys)
  vim.rpcnotify(self.channel, 'nvim_input', keys)
end

function Editor:command(line)
  self:type(':' .. line:gsub('<', '<lt>') .. '<CR>')
end

function Editor:lua(code, ...)
  eventually('Neovim stops waiting for a key', function()
    return not vim.rpcrequest(self.channel, 'nvim_get_mode').blocking
  end)
  return vim.rpcrequest(self.channel, 'nvim_exec_lua', code, { ... })
end

-- Waits until a Lua expression has this value in the editor.
function Editor:expect(expression, expected)
  local actual
  eventually(function()
    return ('%s is %s; it is %s'):format(expression, vim.inspect(expected), vim.inspect(actual))
  end, function()
    actual = self:lua('return ' .. expression)
    return vim.deep_equal(actual, expected)
  end)
end

function Editor:screen()
  return table.concat(vim.api.nvim_buf_get_lines(self.terminal, 0, -1, false), '\n')
end

-- Waits until the screen shows all these texts at once, in this order. A run of spaces counts as one.
function Editor:see(...)
  local texts = { ... }
  eventually('the screen shows ' .. table.concat(texts, ', then '), function()
    local screen, from = self:screen():gsub(' +', ' '), 0
    for _, text in ipairs(texts) do
      from = from and select(2, screen:find(text, from + 1, true))
    end
    return from ~= nil
  end)
end

function Editor:see_no(text)
  eventually('the screen no longer shows ' .. text, function()
    return not self:screen():gsub(' +', ' '):find(text, 1, true)
  end)
end

-- Waits for Normal mode at this place, with no floating window left. The column counts bytes from 1.
function Editor:is_at(name, line, column)
  self:expect(
    [[{ vim.fn.expand('%:.'), vim.fn.line('.'), vim.fn.col('.'), vim.fn.mode(1), #vim.tbl_filter(function(win)
      return vim.fn.win_gettype(win) == 'popup' end, vim.api.nvim_list_wins()) }]],
    { name, line, column, 'n', 0 }
  )
end

-- Waits until these are the texts that a group highlights, over all the windows.
function Editor:highlights(group, expected)
  self:expect(
    ([[(function()
      local texts = {}
      for _, buf in ipairs(vim.tbl_map(vim.api.nvim_win_get_buf, vim.api.nvim_list_wins())) do
        for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buf, -1, 0, -1, { details = true })) do
          local _, line, column, more = unpack(mark)
          if more.hl_group == %q then
            local _, lines = pcall(vim.api.nvim_buf_get_text, buf, line, column, more.end_row, more.end_col, {})
            table.insert(texts, lines[1] or lines)
          end
        end
      end
      return texts
    end)()]]):format(group),
    expected
  )
end

-- Makes the server seem to have read no symbols yet, until `indexed` is set in the editor.
function Editor:delay_symbols()
  self:lua([[
    local Server = require('nearmiss.server')
    local complete = Server.complete
    function Server:complete(token, failure, result)
      local is_early = result and result.symbols and not _G.indexed
      complete(self, token, failure, is_early and { symbols = {}, complete = false } or result)
    end]])
end

-- The process ids of the servers that this editor has started.
function Editor:servers()
  return self:lua('return vim.api.nvim_get_proc_children(vim.fn.getpid())')
end

-- Waits until these are all the messages so far. Without this call, a test fails if there was an error message.
function Editor:said(expected)
  self:expect([[vim.split(vim.fn.execute('messages'), '\n', { trimempty = true })]], expected)
  self.allowed = expected
end

function Editor.check_all()
  for _, editor in ipairs(open) do
    local last_error, messages = unpack(editor:lua([[return { vim.v.errmsg, vim.fn.execute('messages') }]]))
    assert(last_error == '' or vim.list_contains(editor.allowed, last_error), last_error)
    assert(not messages:find('stack traceback'), messages)
  end
end

function Editor.screens()
  return table.concat(vim.tbl_map(Editor.screen, open), '\n')
end

function Editor.close_all()
  for _, editor in ipairs(open) do
    -- Quitting is quick; after a hang-up, Neovim waits a second for its terminal to answer.
    pcall(editor.type, editor, [[<C-\><C-n>:qall!<CR>]])
    vim.wait(2000, function()
      return vim.fn.jobwait({ editor.job }, 0)[1] ~= -1
    end, 5)
    vim.fn.jobstop(editor.job)
    vim.api.nvim_buf_delete(editor.terminal, { force = true })
    vim.fn.delete(editor.home, 'rf')
  end
  open = {}
end

return Editor
