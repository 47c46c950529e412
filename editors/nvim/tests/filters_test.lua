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
    'x -- done',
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
