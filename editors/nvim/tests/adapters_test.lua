-- The server is real here, but the pickers are the stand-ins.
local test = ...
local Editor = require('editor')

local FILES = { a = 'é😀 receive\n', b = 'recieve\n', c = 'other\n' }

local PICKERS = {
  telescope = { group = 'TelescopePreviewMatch', dirs = 'search_dirs' },
  snacks = { group = 'SnacksPickerSearch', dirs = 'dirs' },
  fzf_lua = { group = 'FzfLuaSearch', dirs = 'search_paths' },
}

local function search(editor, name, prompts, opts)
  editor:lua(
    ('_G.prompts = ...; dofile(%q).%s().search({ %s })'):format(
      Editor.PLUGIN .. '/tests/stand_ins.lua',
      name,
      opts or ''
    ),
    prompts
  )
end

for name, picker in vim.spairs(PICKERS) do
  local function position(line, column, end_column)
    return { line, column, name ~= 'fzf_lua' and end_column or nil }
  end

  test(name .. ' gets the rows of the last prompt alone, at its own width', function()
    local files = vim.tbl_extend('force', FILES, { d = ('x'):rep(60) .. ' receive\n' })
    local editor = Editor.start(files, { init = Editor.ALL_MATCHES })
    search(editor, name, { 'other', 'recieve' })
    editor:expect('vim.g.shown', {
      rows = { '~0 b:1  recieve', '~1 a:1  é😀 receive', '~1 d:1  …xxxxxxxxxx receive' },
      preview = 'recieve',
    })
  end)

  test(name .. ' previews an unsaved buffer, and highlights just the match', function()
    local editor = Editor.start(FILES)
    editor:type(':edit c<CR>A é😀 unsaved<Esc>')
    editor:expect('vim.fn.getline(1)', 'other é😀 unsaved')
    search(editor, name, { 'unsaved' })
    editor:expect('(vim.g.shown or {}).preview', 'other é😀 unsaved')
    editor:expect('vim.g.position', position(1, 14, 21))
    editor:expect(
      (
        'vim.iter(vim.api.nvim_list_wins()):any(function(win) return vim.iter(vim.api.nvim_buf_get_extmarks('
        .. 'vim.api.nvim_win_get_buf(win), -1, 0, -1, { details = true })):any(function(mark) '
        .. 'return mark[4].hl_group == %q and mark[3] == 13 and mark[4].end_col == 20 end) end)'
      ):format(picker.group),
      true
    )
  end)

  test(name .. ' counts lines as Neovim does', function()
    local editor = Editor.start({ a = '1%\r2%\nfailure\n' })
    search(editor, name, { 'failure' })
    editor:expect('vim.g.position', position(2, 1, 8))
  end)

  test(name .. ' searches its cwd and its folders, and names one that is missing', function()
    local editor = Editor.start({ a = 'word\n', ['sub/b'] = 'word\n' })
    Editor.write(editor.home .. '/other/c', 'word\n')
    search(editor, name, { 'word' }, [[cwd = '~/other']])
    editor:expect('(vim.g.shown or {}).rows', { 'c:1  word' })
    search(editor, name, { 'word' }, picker.dirs .. [[ = { 'sub' }]])
    editor:expect('vim.g.shown.rows', { 'sub/b:1  word' })
    search(editor, name, { 'word' }, [[cwd = '/nowhere']])
    editor:expect([[{ vim.g.shown.rows, vim.g.title:match('there.*') }]], { {}, 'there is no folder /nowhere' })
  end)

  test(name .. ' has a cut list and a crashed server in its title', function()
    local editor = Editor.start({ a = 'word\nword\n' }, { init = [[require('nearmiss').setup({ limit = 1 })]] })
    search(editor, name, { 'word' })
    editor:expect('vim.g.title', 'nearmiss: Search · cut at the best 1')
    vim.uv.kill(editor:servers()[1], 'sigkill')
    editor:expect([[vim.g.title:match('^cut at the best 1 · the server stopped') ~= nil]], true)
    editor:said({ 'nearmiss: the server stopped (signal 9); the next use restarts it' })
  end)
end

test("telescope's path_display shortens the paths", function()
  local editor = Editor.start({ ['sub/b'] = 'word\n' })
  search(editor, 'telescope', { 'word' }, 'path_display = function(_, path) return path:sub(-1):upper() end')
  editor:expect('(vim.g.shown or {}).rows', { 'B:1  word' })
end)

test('the shared adapter shows the closest matches, summarizes them, and switches to all', function()
  local editor = Editor.start(FILES)
  editor:lua([[
    _G.adapter = require('nearmiss.adapter').new('search')
    adapter.on_title = function(title) vim.g.summary = title end
    function _G.run(pattern)
      adapter:run(pattern, function(results)
        vim.g.rows = vim.tbl_map(function(item)
          return (require('nearmiss.row').join(require('nearmiss.row').chunks(item, adapter:columns(100))))
        end, results.items)
      end)
    end
    run('recieve')]])
  editor:expect(
    '{ vim.g.rows, vim.g.summary }',
    { { 'b:1  recieve' }, 'nearmiss: Search · <M-l> 1 more · <M-o> spellings' }
  )
  editor:lua([[adapter:toggle_all(); run('recieve')]])
  editor:expect('vim.g.rows', { '~0 b:1  recieve', '~1 a:1  é😀 receive' })
  editor:lua([[adapter:toggle_all(); run('ohter')]])
  editor:expect('{ vim.g.rows, vim.g.summary }', { { '~1 c:1  other' }, 'Showing other for ohter' })
end)

test('the shared adapter asks for a new list once the symbols are read', function()
  local editor = Editor.start({ ['a.py'] = 'def handle_request(): pass\n' })
  editor:delay_symbols()
  editor:lua([[
    local adapter = require('nearmiss.adapter').new('symbols')
    function adapter.on_stale()
      adapter:run('handle', function(results) vim.g.found = { #results.items, results.indexing } end)
    end
    adapter.on_stale()]])
  editor:expect('vim.g.found', { 0, true })
  editor:lua('_G.indexed = true')
  editor:expect('vim.g.found', { 1, false })
end)

test('a title names the filters that left no hit', function()
  local editor = Editor.start(FILES)
  search(editor, 'snacks', { 'other *.py' })
  editor:expect([[(vim.g.title or ''):match('only in %S+')]], 'only in *.py')
end)
