local test = ...
local Editor = require('editor')

local FILES = {
  ['a.py'] = 'session\n',
  ['b.md'] = 'session *.py\nsession !ready\nsession -- done\n',
  ['src/c.py'] = 'session\n',
  ['src/d.rs'] = 'session\n',
  ['src/test/e.py'] = 'session\n',
}

local QUICKFIX_FILES = [[vim.fn.uniq(vim.fn.sort(vim.tbl_map(function(entry)
  return vim.fn.bufname(entry.bufnr) end, vim.fn.getqflist())))]]

test('globs, folders and flags in the prompt choose the files', function()
  local editor = Editor.start(FILES)
  for typed, expected in
    vim.spairs({
      ['sesion *.py'] = { 'a.py', 'src/c.py', 'src/test/e.py' },
      ['session *.{md,rs}'] = { 'b.md', 'src/d.rs' },
      ['session src/ !test/'] = { 'src/c.py', 'src/d.rs' },
      ['session src/ *.py'] = { 'src/c.py', 'src/test/e.py' },
      ['session test/'] = { 'src/test/e.py' },
      ['session src/*.py'] = { 'src/c.py' },
      ['session !*.py !*.md'] = { 'src/d.rs' },
      ['session -- -g *.py -g !/src'] = { 'a.py' },
      ['session -- -trust'] = { 'src/d.rs' },
      ['session -- -T py --glob="*.md" -'] = { 'b.md' },
      ['session -- *.rs'] = { 'src/d.rs' },
    })
  do
    editor:type(':cexpr []<CR>:Nearmiss search ' .. typed .. '<CR><C-q>')
    editor:see('nearmiss: ' .. typed)
    editor:expect(QUICKFIX_FILES, expected)
    editor:command('cclose')
  end
end)

test('filters are highlighted, stay out of the heading, and a bad one is named', function()
  local editor = Editor.start(FILES)
  editor:command('Nearmiss search sesion *.rs')
  editor:see('1/1', 'Showing session for sesion ─')
  editor:highlights('NearmissFilter', { '*.rs' })
  editor:type('<C-u>session -- -t klingon')
  editor:see('klingon', 'type', 'klingon')
end)

test('text that ends like a filter is found before --, from a selection, or with the option off', function()
  local editor = Editor.start(FILES)
  editor:command('Nearmiss search session *.py --')
  editor:see('1/1', 'b.md:1')
  editor:type('<Esc>:edit b.md<CR>V:Nearmiss word<CR>')
  editor:see('~ session *.py --', '1/1', 'b.md:1')
  editor:type('<Esc>:Nearmiss buffer session *.py<CR>')
  editor:see('Buffer', '1/1')
  editor:type([[<Esc>:lua require('nearmiss').setup({ filters = false })<CR>:Nearmiss search session *.py<CR>]])
  editor:see('Search', '1/1', 'b.md:1')
end)

test('ordinary code is not read as a filter, and any text can be quoted', function()
  local editor = Editor.start({})
  -- stylua: ignore
  local plain = {
    '*.py', 'src/', 'char *p', 'if !ready', 'end */', 'a /*', 'a /', 'x //', 'a * b', 'a **', 'def f(a, **kw',
    'x -- done', 'return *self.inner', 'a = w*self.height', 'x = *p.next',
    'foo .*', 'foo .*.x', 'see https://example.org/', 'a b/c', 'git log --oneline', 'x -- -z', '<br />', 'a *.',
  }
  editor:lua('_G.prompt, _G.plain = require("nearmiss.prompt"), ...', plain)
  editor:expect('vim.tbl_map(function(text) return prompt.parse(text).pattern end, plain)', plain)
  local pieces = { 'a', ' ', ' ', '--', '*.py', 'src/', '!', '-g', '-t', '"', 'é', '-' }
  math.randomseed(11)
  local texts = {}
  for index = 1, 3000 do
    local text = 'x'
    for _ = 1, math.random(7) do
      text = text .. pieces[math.random(#pieces)]
    end
    texts[index] = text
  end
  editor:lua('_G.texts = ...', texts)
  editor:expect('vim.tbl_filter(function(text) return prompt.parse(prompt.quote(text)).pattern ~= text end, texts)', {})
end)

test("a prompt's exclusions add to the configured ones", function()
  local editor = Editor.start(FILES, { init = [[require('nearmiss').setup({ query = { exclude = { '*.md' } } })]] })
  editor:type(':Nearmiss search session !*.py<CR><C-q>')
  editor:expect(QUICKFIX_FILES, { 'src/d.rs' })
  editor:command('NearmissGrep -g !*.rs -g !src session')
  editor:expect(QUICKFIX_FILES, { 'a.py' })
end)

test('NearmissGrep takes globs and types, and its pattern has no filters', function()
  local editor = Editor.start(FILES)
  editor:command([[NearmissGrep -g '*.py' -g !test sesion]])
  editor:expect(QUICKFIX_FILES, { 'a.py', 'src/c.py' })
  editor:command('NearmissGrep -t rust -t md -T md sesion')
  editor:expect(QUICKFIX_FILES, { 'src/d.rs' })
  editor:command('NearmissGrep -F session *.py')
  editor:expect(QUICKFIX_FILES, { 'b.md' })
end)

test('cwd and dirs choose what is searched, also outside the project', function()
  local editor = Editor.start(FILES)
  Editor.write(editor.home .. '/notes/f [1].txt', 'session\n')
  Editor.write(editor.home .. '/notes/g [2].txt', 'session\n')
  local f, g = editor.home .. '/notes/f [1].txt', editor.home .. '/notes/g [2].txt'
  editor:type(':edit a.py<CR>')
  for _, case in ipairs({
    { [[cwd = 'src/test']], { 'src/test/e.py' } },
    { [[cwd = '~/notes']], { f, g } },
    { [[dirs = { 'src/test', '../notes' }]], { f, g, 'src/test/e.py' } },
    { [[cwd = 'src', dirs = { 'd.rs', 'test' }]], { 'src/d.rs', 'src/test/e.py' } },
    { [[dirs = { 'a.py', '~/notes/f [1].txt' }]], { f, 'a.py' } },
  }) do
    for _, source in ipairs({ [[search({ text = 'session', %s })]], 'files({ %s })' }) do
      editor:type(":cexpr []<CR>:lua require('nearmiss')." .. source:format(case[1]) .. '<CR><C-q>')
      editor:expect('vim.bo.buftype', 'quickfix')
      editor:expect(QUICKFIX_FILES, case[2])
      editor:command('cclose')
    end
  end
  editor:expect('#vim.api.nvim_get_proc_children(vim.fn.getpid())', 3)
  editor:command([[lua require('nearmiss').search({ cwd = '/nowhere' })]])
  editor:said({ 'nearmiss: there is no folder /nowhere' })
end)

test('code that ends like a filter is found, and an empty list names its filters', function()
  local editor = Editor.start({ ['x.rs'] = 'return *self.inner;\nurl GET /api/users/\n', ['a_test.go'] = 'return\n' })
  editor:command('Nearmiss search retrun *self.inner')
  editor:see('1/1', 'x.rs:1')
  editor:type('<C-u>GET /api/users/')
  editor:see('1/1', 'x.rs:2')
  editor:highlights('NearmissFilter', {})
  editor:type('<C-u>return *_test.go')
  editor:see('1/1', 'a_test.go:1')
  editor:type('<C-u>GET /api/usres/')
  editor:see('No match', 'Searched only in /api/usres/ (end with -- to search for that as text)')
  editor:type(' --')
  editor:see('1/1', 'x.rs:2')
end)

local function finds(editor, opts, expected)
  editor:type(":cexpr []<CR>:lua require('nearmiss').search({ " .. opts .. ' })<CR><C-q>')
  editor:expect('vim.bo.buftype', 'quickfix')
  editor:expect(QUICKFIX_FILES, expected)
  editor:command('cclose')
end

test('with dirs, filters match the paths that are shown', function()
  local editor = Editor.start({
    ['src/a.py'] = 'word\n',
    ['tests/b.py'] = 'word\n',
    ['tests/src/c.md'] = 'word\n',
    ['d.py'] = 'word\n',
  })
  Editor.write(editor.home .. '/notes/e.py', 'word\n')
  for typed, expected in
    vim.spairs({
      ['word src/'] = { 'src/a.py', 'tests/src/c.md' },
      ['word /src/'] = { 'src/a.py' },
      ['word src/**'] = { 'src/a.py' },
      ['word tests/ *.py'] = { 'tests/b.py' },
      ['word !tests/'] = { editor.home .. '/notes/e.py', 'd.py', 'src/a.py' },
      ['word *.py'] = { editor.home .. '/notes/e.py', 'd.py', 'src/a.py', 'tests/b.py' },
      ['word -- -t md'] = { 'tests/src/c.md' },
    })
  do
    finds(editor, ("dirs = { 'src', 'tests', 'd.py', '~/notes' }, text = %q"):format(typed), expected)
  end
end)

test('every path in dirs is searched, even if it is ignored, and a file is read again when it changes', function()
  local files = {
    ['.gitignore'] = 'build\n*.log\n',
    ['build/o'] = 'word\n',
    ['build/p.log'] = 'word\n',
    top = 'caf\233\rx\nword\n',
  }
  local editor = Editor.start(files)
  finds(editor, [[dirs = { 'build/o', 'build/p.log' }, text = 'word']], { 'build/o', 'build/p.log' })
  finds(editor, [[dirs = { 'build', 'top' }, text = 'word']], { 'build/o', 'top' })
  Editor.write(editor.root .. '/top', 'caf\233\rx\n\nlater\n')
  finds(editor, [[dirs = { 'build', 'top' }, text = 'later']], { 'top' })
  editor:expect('vim.fn.getqflist()[1].lnum', 3)
  finds(editor, [[dirs = { 'build', 'top' }, text = 'café']], { 'top' })
  editor:type(':edit top<CR>ounsaved<Esc>')
  finds(editor, [[dirs = { 'build', 'top' }, text = 'unsaved']], { 'top' })
  editor:command('bdelete! top')
  finds(editor, [[dirs = { 'build', 'top' }, text = 'later']], { 'top' })
end)

test('a file in dirs has its symbols, and can be replaced in', function()
  local editor = Editor.start({ ['a.py'] = 'def handle(): pass\n', ['b.py'] = 'def handler(): pass\n' })
  editor:command([[lua require('nearmiss').symbols({ dirs = { 'a.py' }, text = 'handle' })]])
  editor:see('1/1', 'function handle a.py:1')
  editor:type([[<Esc>:lua require('nearmiss').replace({ dirs = { 'a.py' }, text = 'pass', replacement = 'x' })<CR>]])
  editor:see('1 match in 1 file', '[x] a.py')
end)

test('a path may start with %, have a $ in its name, or go through a link', function()
  local editor = Editor.start({ a = 'word\n', ['sub/b'] = 'word\n', ['sub/c'] = 'word\n', ['r/$HOME/d'] = 'word\n' })
  assert(vim.uv.fs_symlink(editor.root, editor.home .. '/link'))
  editor:type(':edit sub/b<CR>ounsaved<Esc>')
  finds(editor, [[cwd = '%:p:h', text = 'word']], { 'sub/b', 'sub/c' })
  finds(editor, [[dirs = { '%' }, text = 'word']], { 'sub/b' })
  finds(editor, [[dirs = { 'r/$HOME' }, text = 'word']], { 'r/$HOME/d' })
  finds(editor, [[cwd = '$HOME/link', text = 'unsaved']], { 'sub/b' })
  finds(editor, [[dirs = { '../link/sub/b' }, text = 'unsaved']], { 'sub/b' })
end)
