local test = ...
local Editor = require('editor')

test('an unsaved buffer replaces its file, until it is dropped', function()
  local editor = Editor.start({ a = 'old saved words\n' }, { init = Editor.ALL_MATCHES })
  editor:type(':edit a<CR>ccé😀 fresh unsaved<Esc>0:Nearmiss search unsavde<CR>')
  editor:see('~1 a:1', 'fresh unsaved')
  editor:type('<C-u>old saved')
  editor:see('No match')
  editor:type('<Esc>:bdelete!<CR>:Nearmiss resume<CR>')
  editor:see('~0 a:1 old saved words')
end)

test('unnamed buffers are told apart, and follow a name that they are given', function()
  local editor = Editor.start({})
  editor:type('ineedle one<Esc>:enew<CR>i<CR>a needle two<Esc>:enew<CR>:Nearmiss search needle<CR>')
  editor:see('[No Name]:1 needle one', '[No Name]:2 a needle two')
  editor:type('<C-n><CR>')
  editor:is_at('', 2, 3)
  editor:type(':file named<CR>:Nearmiss resume<CR>')
  editor:see('/2', 'named:2 a needle two')
end)

test('stray bytes, NULs and lone CRs in a buffer move no column', function()
  local editor = Editor.start({})
  editor:lua([[vim.api.nvim_buf_set_lines(0, 0, -1, false, { 'a\rb\r\r', '\255\237\160\128é\128\0\r needle' })]])
  editor:type(':Nearmiss search needle<CR><CR>')
  editor:is_at('', 2, 11)
end)

test("after any edits, the server's copy equals the buffer", function()
  local editor = Editor.start({ a = 'one\ntwo é\nthree\nfour\n' })
  editor:command('edit a')
  -- stylua: ignore
  local edits = {
    'ggdG', 'dd', 'Gdd', 'yyp', 'ggyGP', 'J', 'u', 'uu', '<C-r>', 'oé😀 new<Esc>', 'Ofirst<Esc>', 'A<CR>tail<Esc>', 'x',
    'I<BS>j<Esc>', 'j', 'k', 'G', ':sort<CR>', ':%s/e/\\r/ge<CR>', ':g/o/d<CR>', ':m0<CR>', ':edit!<CR>', ':write<CR>',
    'gg<C-v>GI><Esc>', ':call writefile(["from", "disk"], "a") | edit!<CR>',
  }
  editor:lua('vim.o.report, vim.o.shortmess = 9999, "aoOstTWF"')
  math.randomseed(7)
  for round = 1, 150 do
    for _ = 1, math.random(4) do
      editor:type(edits[math.random(#edits)])
    end
    editor:type((':let g:round = %d<CR>'):format(round))
    editor:expect('vim.g.round', round)
    local copy, buffer = unpack(editor:lua([[
      require('nearmiss').grep('^', { maxCost = 0 })
      vim.cmd.cclose()
      return {
        vim.tbl_map(function(entry) return entry.text:sub(4) end, vim.fn.getqflist()),
        vim.tbl_map(vim.trim, vim.fn.getline(1, '$')),
      }]]))
    assert(vim.deep_equal(copy, buffer), vim.inspect({ round = round, copy = copy, buffer = buffer }))
  end
end)

test('each project has one server, and keeps its buffers to itself', function()
  local editor = Editor.start({ a = 'needle here\n' })
  Editor.write(editor.home .. '/other/.git/HEAD', '')
  Editor.write(editor.home .. '/other/deep/b', 'needle there\n')
  editor:type(':edit a<CR>:edit ../other/deep/b<CR>:Nearmiss search needle<CR>')
  editor:see('Search other', '1/1', 'deep/b:1')
  editor:type('<Esc>:buffer 1<CR>:Nearmiss search needle<CR>')
  editor:see('Search project', '1/1', 'a:1 needle here')
  editor:type('<Esc>:Nearmiss search here<CR><CR>')
  editor:is_at('a', 1, 8)
  assert(#editor:servers() == 2)
end)

test('no buffer gains a language client or an LspAttach', function()
  local editor = Editor.start(
    { a = 'needle\n' },
    { init = Editor.ALL_MATCHES .. [[vim.cmd('autocmd LspAttach * let g:attached = 1')]] }
  )
  editor:type(':edit a<CR>:Nearmiss search needle<CR>')
  editor:see('~0 a:1')
  editor:type('<CR>')
  editor:expect(
    [[{ #vim.lsp.get_clients({ name = 'nearmiss-plugin' }), #vim.lsp.get_clients({ bufnr = 1 }) }]],
    { 1, 0 }
  )
  editor:expect('vim.g.attached', vim.NIL)
end)

test('a file that changes on disk is searched as it is now', function()
  local editor = Editor.start({ a = 'needle\n' })
  editor:command('Nearmiss search needle')
  editor:see('1/1')
  Editor.write(editor.root .. '/new/b', 'needle\n')
  editor:type('<BS>')
  editor:see('1/2', 'new/b:1')
end)

test('a lone CR in a file ends no line, in the list, the preview, the jump and quickfix', function()
  local editor = Editor.start({
    a = '1%\r2%\nfailure\n',
    b = '\239\187\191é\rx\r failure\r\n',
    c = 'caf\233\r\r\ncr\232me\rfailure\n',
    d = '\255\254' .. ('1\r2\r\nfailure\r\n'):gsub('.', '%0\0'),
    e = 'one\r\nfailure\r\n',
    ['f.py'] = '# 1\r# 2\ndef fine(): pass\n',
  }, { init = Editor.ALL_MATCHES })
  editor:command('Nearmiss search failure')
  editor:see('a:2 failure', 'b:1 …failure', 'c:2 …failure', 'd:2 failure', 'e:2 failure', '1 1%^M2%', '2 failure')
  editor:type('<C-q>')
  editor:expect(
    'vim.tbl_map(function(entry) return { entry.lnum, entry.col } end, vim.fn.getqflist())',
    { { 2, 1 }, { 1, 7 }, { 2, 8 }, { 2, 1 }, { 2, 1 } }
  )
  editor:type(':cclose<CR>:Nearmiss search failure<CR><CR>')
  editor:is_at('a', 2, 1)
  editor:type(':Nearmiss search failure<CR><CR>')
  editor:is_at('a', 2, 1)
  editor:type(':Nearmiss search failure<CR><C-n><C-n><CR>')
  editor:is_at('c', 2, 8)
  editor:expect([[vim.fn.expand('<cword>')]], 'failure')
  editor:type(':Nearmiss symbols fine<CR>')
  editor:see('f.py:2')
end)

test("the user's own nearmiss client is another one, so no edit is sent twice", function()
  local editor = Editor.start({ a = 'top\nneedle\n' })
  editor:type(':edit a<CR>:Nearmiss search needle<CR><CR>')
  editor:is_at('a', 2, 1)
  editor:command(
    [[lua vim.lsp.start({ name = 'nearmiss', cmd = { 'nearmiss', '--lsp' }, root_dir = vim.fn.getcwd() })]]
  )
  editor:expect('{ #vim.lsp.get_clients(), #vim.lsp.get_clients({ bufnr = 0 }) }', { 2, 1 })
  editor:type('ggOnew<CR>lines<Esc>:Nearmiss search needle<CR>')
  editor:see('1/1', 'a:4 needle')
end)
