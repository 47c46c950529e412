local test = ...
local Editor = require('editor')

test('symbols are ranked, and open at their names', function()
  local editor = Editor.start({ ['lib.rs'] = 'struct Other;\n/* é😀 */ fn receive_frame() {}\n' })
  editor:type(':Nearmiss symbols<CR>recieve_frame')
  editor:see('Symbols', 'function receive_frame lib.rs:2')
  editor:type('<CR>')
  editor:is_at('lib.rs', 2, 17)
end)

test('files are found by name', function()
  local editor = Editor.start({ ['é/balance_form.txt'] = 'inside\n', ['other.txt'] = '' })
  editor:type(':Nearmiss files<CR>balance')
  editor:see('Files', '1/1', 'é/balance_form.txt', '1 inside')
  editor:highlights('NearmissMatch', { 'balance' })
  editor:type('<CR>')
  editor:is_at('é/balance_form.txt', 1, 1)
end)

test('an unnamed buffer is listed as Neovim names it', function()
  local editor = Editor.start({ a = '' })
  editor:command('Nearmiss files')
  editor:see('1/2', '[No Name]', '<F1> keys')
end)

test('a line and a column may follow the name of a file', function()
  local editor = Editor.start({ ['src/app.py'] = ('filler\n'):rep(119) .. 'the wanted line\nlast\n', other = '' })
  editor:command('Nearmiss files app.py:120:5')
  editor:see('1/1', '> src/app.py', '120 the wanted line')
  editor:type('<CR>')
  editor:is_at('src/app.py', 120, 5)
  for typed, place in
    vim.spairs({
      ['app.py:7'] = { 7, 1 },
      ['./src/app.py:8:'] = { 8, 1 },
      [editor.root .. '/src/app.py:9:2: error: why'] = { 9, 2 },
      ['app.py:99999999999999999999:999'] = { 121, 4 },
    })
  do
    editor:command('Nearmiss files ' .. typed)
    editor:see('> src/app.py', 'filler')
    editor:type('<CR>')
    editor:is_at('src/app.py', unpack(place))
  end
end)

test("files have Git's marks", function()
  local editor = Editor.start({ changed = '1', clean = '1', ['dir/é staged'] = '1' }, { programs = { 'git' } })
  editor:git('init')
  editor:git('add', 'changed', 'clean')
  editor:git('commit', '-m', 'First')
  editor:git('add', 'dir')
  Editor.write(editor.root .. '/changed', '22')
  Editor.write(editor.root .. '/dir/new', '')
  editor:command('Nearmiss files')
  editor:see('M changed', '│ clean', '? dir/new')
  editor:see('A dir/é staged')
  editor:type([[<Esc>:lua require('nearmiss').files({ cwd = 'dir' })<CR>]])
  editor:see('Files dir', '? new')
end)

test('icons come from mini.icons once it is set up, or else from nvim-web-devicons, unless they are off', function()
  local editor = Editor.start({ ['src/a.py'] = 'word\n' }, {
    init = [[
      package.loaded['mini.icons'] = { get = function(kind, path) return kind == 'file' and path:sub(-1):upper() end }
      package.loaded['nvim-web-devicons'] = { get_icon = function(name) return name:sub(1, 1):upper(), 'Type' end }]],
  })
  editor:command('Nearmiss files a.py')
  editor:see('> A src/a.py')
  editor:type([[<Esc>:lua _G.MiniIcons = require('mini.icons')<CR>:Nearmiss search word<CR>]])
  editor:see('> Y src/a.py:1 word')
  editor:type([[<Esc>:lua require('nearmiss').setup({ icons = false })<CR>:Nearmiss search word<CR>]])
  editor:see('> src/a.py:1 word')
end)
