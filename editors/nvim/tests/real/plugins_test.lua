-- The real pickers and icons.
local test = ...
local Editor = require('editor')
local clone = require('real.clone')

local FILES = { a = 'permissions\n', b = 'routing a route\nrouting\n', c = 'a session\nthe session\n' }
local PICKERS = {
  telescope = {
    plugins = { 'plenary.nvim', 'telescope.nvim' },
    command = [[lua require('telescope').extensions.nearmiss.%s({ %s })]],
    mark_two = '<S-Tab><S-Tab>',
    has_snippets = true,
    dirs = 'search_dirs',
    group = 'TelescopePreviewMatch',
  },
  snacks = {
    plugins = { 'snacks.nvim' },
    command = [[lua require('nearmiss.snacks').%s({ %s })]],
    mark_two = '<Tab><Tab>',
    dirs = 'dirs',
    has_snippets = true,
    group = 'SnacksPickerSearch',
  },
  ['fzf-lua'] = {
    plugins = { 'fzf-lua' },
    programs = { 'fzf', 'sh', 'true' },
    command = [[lua require('nearmiss.fzf_lua').%s({ %s })]],
    mark_two = '<Tab><Tab>',
    dirs = 'search_paths',
    group = 'FzfLuaSearch',
    mode = 't',
  },
}

local function start(files, picker, setup)
  local init = vim.tbl_map(function(plugin)
    return ('vim.opt.runtimepath:append(%q)'):format(clone(plugin))
  end, picker.plugins)
  local programs = vim.list_extend({ 'git' }, picker.programs or {})
  return Editor.start(files, { init = table.concat(init, '\n') .. (setup or ''), columns = 200, programs = programs })
end

for name, picker in vim.spairs(PICKERS) do
  local mode = picker.mode or 'i'
  local function show(editor, source, opts)
    editor:command(picker.command:format(source, opts or ''))
    editor:see('nearmiss: ')
    editor:expect('vim.fn.mode()', mode)
    return editor
  end
  local function open(source, setup)
    return show(start(FILES, picker, setup), source)
  end

  test(name .. ' previews unsaved text, and a match on a very long line', function()
    local editor = start({ a = 'old\n', b = ('x'):rep(900) .. ' faraway\n' }, picker)
    editor:type(':edit a<CR>ccfirst new line<CR>é😀 is unsaved<Esc>:enew<CR>')
    show(editor, 'search'):type('unsaved')
    editor:see('a:2')
    editor:see('first new line')
    editor:highlights(picker.group, { 'unsaved' })
    editor:type('<CR>')
    editor:is_at('a', 2, 11)
    editor:highlights(picker.group, {})
    show(editor, 'search'):type('faraway')
    editor:see('b:1 …x', 'x faraway')
    editor:type('<CR>')
    editor:is_at('b', 1, 902)
  end)

  test(name .. ' opens a hit in an unnamed buffer, and one after a lone CR', function()
    local editor = start({ a = '1%\r2%\nfailure\n' }, picker)
    editor:type('ione<CR>a needle<Esc>:enew<CR>')
    show(editor, 'search'):type('needle')
    editor:see('[No Name]:2')
    editor:highlights(picker.group, { 'needle' })
    editor:type('<CR>')
    editor:is_at('', 2, 3)
    show(editor, 'search'):type('failure')
    editor:see('a:2 failure')
    editor:highlights(picker.group, { 'failure' })
    editor:type('<CR>')
    editor:is_at('a', 2, 1)
  end)

  test(name .. ' takes cwd, folders and filters', function()
    local editor = start({ a = 'word\n', ['sub/b.py'] = 'word\n', ['sub/c.md'] = 'word\n' }, picker)
    Editor.write(editor.home .. '/other/d', 'a word\n')
    show(editor, 'search', picker.dirs .. [[ = { 'sub' }]]):type('word !*.py')
    editor:see('word !*.py')
    editor:see('sub/c.md:1')
    editor:see_no('b.py')
    editor:see_no('a:1')
    editor:type('<CR>')
    editor:is_at('sub/c.md', 1, 1)
    show(editor, 'search', [[cwd = '~/other']]):type('word')
    editor:see('d:1 a word')
    editor:type('<CR>')
    editor:is_at(editor.home .. '/other/d', 1, 3)
  end)

  test(name .. " shows Git's marks, and opens a file at a line", function()
    local editor = start(FILES, picker)
    editor:git('init')
    show(editor, 'files'):see('? c')
    editor:type('c:2:5')
    editor:see('c:2:5')
    editor:see_no('? b')
    editor:see('the session')
    editor:type('<CR>')
    editor:is_at('c', 2, 5)
  end)

  test(name .. ' marks the edits of a typo', function()
    local editor = open('search')
    editor:type('permissoins')
    editor:see('a:1 permissions')
    editor:highlights(picker.group, { 'permissions' })
    editor:expect(
      [[vim.tbl_map(function(mark) return mark[3] end, vim.iter(vim.api.nvim_list_bufs()):map(function(buf)
      return vim.api.nvim_buf_get_extmarks(buf, vim.api.nvim_get_namespaces()['nearmiss.marks'], 0, -1, {})
    end):flatten():totable())]],
      { 0, 7 }
    )
  end)

  if picker.has_snippets then
    test(name .. ' finds the near copies of a selection, of pasted lines and of a register', function()
      local files = { a = 'if (ready) {\n  start_all();\n}\n', b = '\nif (raedy)\n{ start_all(); }\n' }
      local editor = start(files, picker)
      editor:type(':edit a<CR>yGVG<Cmd>' .. picker.command:format('similar', '') .. '<CR>')
      editor:see(' 95% b:2 if (raedy) { start_all(); }')
      editor:see('100% a:1')
      editor:type('<CR>')
      editor:is_at('a', 1, 1)
      show(editor, 'search'):lua([[vim.api.nvim_paste('if (raedy) {\n\tstart_all(); }', false, -1)]])
      editor:see('if (raedy) { ⏎ start_all(); }')
      editor:see('100% b:2')
      editor:type('<CR>')
      editor:is_at('b', 2, 1)
      show(editor, 'search'):type('<C-r>0')
      editor:see('if (ready) { ⏎ start_all(); ⏎ }')
      editor:see('100% a:1')
    end)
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
    editor:expect('vim.fn.mode()', mode)
    editor:type('<C-c>')
    editor:see('Showing session for sesion')
    editor:expect('vim.fn.mode()', mode)
    editor:type('<M-o>')
    editor:see('session 2 shown')
    editor:expect('vim.fn.mode()', mode)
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
    editor:expect('vim.fn.mode()', mode)
    editor:type(picker.mark_two .. '<CR>')
    editor:see('Showing route, routi for route')
    editor:see('~1 b:2 routing')
  end)

  test(name .. ' has truncation and errors in its title', function()
    local editor = open('search', [[require('nearmiss').setup({ limit = 1, query = { syntax = 'regex' } })]])
    editor:type('session')
    editor:see('nearmiss: Search · cut at the best 1')
    editor:type('(')
    editor:see('unclosed group')
  end)

  test(name .. ' fills its list of symbols once they are read', function()
    local editor = start({ ['a.py'] = 'def handle_request(): pass\n' }, picker)
    editor:delay_symbols()
    show(editor, 'symbols', [[search = 'handle_reqest', default_text = 'handle_reqest']]):see('still indexing')
    editor:lua('_G.indexed = true')
    editor:see('function handle_request')
    editor:see_no('still indexing')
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

test("telescope's command, path_display and a prompt without a border", function()
  local editor = start(
    { ['deep/er/a'] = 'word\nword\n' },
    PICKERS.telescope,
    [[
    require('telescope').setup({ defaults = { path_display = { 'shorten' }, border = false } })
    require('nearmiss').setup({ limit = 1 })]]
  )
  editor:type(':Telescope nearmiss search<CR>word')
  editor:see('d/e/a:1 word', 'cut at the best 1')
end)

test('snacks narrows the hits by file name', function()
  local editor = start({ first = 'word\n', second = 'word\n' }, PICKERS.snacks)
  editor:command('lua Snacks.picker.nearmiss({ search = "word" })')
  editor:see('2/2')
  editor:type('<C-g>second')
  editor:see('1/2')
end)

test("telescope's command takes the current file's folder", function()
  local editor = start({ a = 'word\n', ['sub/b'] = 'word\n' }, PICKERS.telescope)
  editor:type(':edit sub/b<CR>:Telescope nearmiss search cwd=%:p:h<CR>word')
  editor:see(' b:1 word', '1 / 1')
end)

test('Snacks.picker.nearmiss() is a source, and can be resumed', function()
  local editor = start(FILES, PICKERS.snacks)
  editor:command('lua Snacks.picker.nearmiss({ search = "permisions" })')
  editor:see('a:1 permissions')
  editor:type('<CR>')
  editor:is_at('a', 1, 1)
  editor:command('lua Snacks.picker.resume()')
  editor:see('a:1 permissions')
end)

for plugin, setup in vim.spairs({ ['mini.icons'] = "require('mini.icons').setup()", ['nvim-web-devicons'] = '' }) do
  test(plugin .. ' gives the icons', function()
    local editor = start({ ['a.py'] = '' }, { plugins = { plugin } }, setup)
    local icon = editor:lua(
      [[return MiniIcons and MiniIcons.get('file', 'a.py') or require('nvim-web-devicons').get_icon('a.py')]]
    )
    editor:command('Nearmiss files')
    editor:see(icon .. ' a.py')
  end)
end
