-- The real telescope and snacks, if $NEARMISS_TEST_PLUGINS is a folder with clones of them and of plenary.
local test = ...
local Editor = require('editor')

local folder = vim.env.NEARMISS_TEST_PLUGINS
if not folder then
  io.write('skip  plugins: NEARMISS_TEST_PLUGINS is not set\n')
  return
end

local FILES = { a = 'permissions\n', b = 'routing a route\nrouting\n', c = 'a session\nthe session\n' }
local PICKERS = {
  telescope = {
    plugins = { 'plenary.nvim', 'telescope.nvim' },
    command = 'Telescope nearmiss %s',
    mark_two = '<S-Tab><S-Tab>',
  },
  snacks = { plugins = { 'snacks.nvim' }, command = [[lua require('nearmiss.snacks').%s()]], mark_two = '<Tab><Tab>' },
}

for name, picker in vim.spairs(PICKERS) do
  local function open(source, setup)
    local init = vim.tbl_map(function(plugin)
      return ('vim.opt.runtimepath:append(%q)'):format(vim.fs.joinpath(vim.fs.abspath(folder), plugin))
    end, picker.plugins)
    local editor = Editor.start(FILES, { init = table.concat(init, '\n') .. (setup or ''), columns = 160 })
    editor:command(picker.command:format(source))
    editor:see('nearmiss: ')
    editor:expect('vim.fn.mode()', 'i')
    return editor
  end

  test(name .. ' shows the closest matches, and all of them on one key', function()
    local editor = open('search')
    editor:type('route')
    editor:see('<M-l> 2 more')
    editor:see('b:1 routing a route')
    editor:see_no('b:2')
    editor:type('<M-l>')
    editor:see('Showing all matches')
    editor:see('~1 b:2 routing')
    editor:type('<CR>')
    editor:is_at('b', 1, 11)
  end)

  test(name .. ' names the correction, and chooses spellings', function()
    local editor = open('search')
    editor:type('sesion')
    editor:see('Showing session for sesion · <M-o> spellings')
    editor:type('<M-o>')
    editor:see('session 2 shown', 'ssion 1 shown in permissions')
    editor:expect('vim.fn.mode()', 'i')
    editor:type('<C-c>')
    editor:see('Showing session for sesion')
    editor:expect('vim.fn.mode()', 'i')
    editor:type('<M-o>')
    editor:see('session 2 shown')
    editor:expect('vim.fn.mode()', 'i')
    editor:type('perm')
    editor:see_no('session 2 shown')
    editor:type('<CR>')
    editor:see('Showing ssion for sesion · <M-l> 2 more')
    editor:see('~1 a:1 permissions')
    editor:type('<CR>')
    editor:is_at('a', 1, 6)
  end)

  test(name .. ' lists the spellings of a pattern typed ahead, and widens to the marked ones', function()
    local editor = open('search')
    editor:type('route<M-o>')
    editor:see('route 1 shown', 'routi 2 hidden')
    editor:expect('vim.fn.mode()', 'i')
    editor:type(picker.mark_two .. '<CR>')
    editor:see('Showing route, routi for route')
    editor:see('~1 b:2 routing')
  end)

  test(name .. ' has truncation and errors in its title', function()
    local editor = open('search', [[require('nearmiss').setup({ limit = 1, query = { syntax = 'regex' } })]])
    editor:type('session')
    editor:see('nearmiss: Search · cut at the best 1')
    editor:type('(')
    editor:see('nearmiss: Search · ', 'unclosed group')
  end)

  test(name .. ' finds files', function()
    local editor = open('files')
    editor:see('permissions')
    editor:type('c')
    editor:see('the session')
    editor:type('<CR>')
    editor:is_at('c', 1, 1)
  end)
end
