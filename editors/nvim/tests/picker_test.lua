local test = ...
local Editor = require('editor')

local FILES = {
  ['a.txt'] = 'first\né😀 receive here\nlast words\n',
  ['src/b.txt'] = 'a recieve typo\n',
}

local function search(files, keys, options)
  local editor = Editor.start(files, options)
  editor:command('Nearmiss search')
  editor:see('Search project')
  editor:type(keys)
  return editor
end

-- Waits for the end of the server's indexing progress, and sets `token` in the editor to its token.
local function wait_for_index(editor)
  editor:expect(
    [[(function()
    local params = vim.lsp.get_clients()[1].progress:pop()
    _G.token = params and params.token
    return params and params.value and params.value.kind
  end)()]],
    'end'
  )
end

test('a typo finds its word, best first, with cost, highlight and preview', function()
  local editor = search(FILES, 'recieve', { init = Editor.ALL_MATCHES })
  editor:see('1/2', 'auto ~1', '~0 src/b.txt:1 a recieve typo', '~1 a.txt:2', 'receive here')
  editor:highlights('NearmissMatch', { 'recieve', 'receive' })
  editor:type('<C-n>')
  editor:see('2/2', '1 first', '3 last words')
  editor:highlights('NearmissPreviewMatch', { 'receive' })
  editor:expect([[vim.fn.bufexists('a.txt')]], 0)
end)

test('a hit opens at its column after é😀, and CTRL-O comes back', function()
  local editor = Editor.start(FILES)
  editor:command('edit src/b.txt')
  editor:type('$:Nearmiss<CR>receeve h<CR>')
  editor:is_at('a.txt', 2, 8)
  editor:expect('vim.bo.buflisted', true)
  editor:type('<C-o>')
  editor:is_at('src/b.txt', 1, 14)
end)

test('keys typed ahead act on the results for the whole pattern, in order', function()
  local editor = search(FILES, 'first', { init = Editor.ALL_MATCHES })
  editor:see('~0 a.txt:1')
  editor:type('<C-u>recieve<C-n><CR>x')
  editor:expect('vim.fn.getline(2)', 'é😀 eceive here')
end)

test('stale results leave the screen, and Enter waits for the new ones', function()
  local editor = search(FILES, 'first', { init = Editor.ALL_MATCHES })
  editor:see('~0 a.txt:1')
  wait_for_index(editor)
  local server = editor:servers()[1]
  vim.uv.kill(server, 'sigstop')
  editor:type('<C-u>last')
  editor:see('searching…')
  editor:see_no('a.txt:1')
  editor:type('<C-u>typo')
  editor:see('~ typo')
  editor:type('<CR>')
  vim.uv.kill(server, 'sigcont')
  editor:is_at('src/b.txt', 1, 11)
end)

test('it opens in a split, side by side, and in a tab', function()
  local editor = search(FILES, 'typo<C-s>')
  editor:is_at('src/b.txt', 1, 11)
  editor:expect('vim.fn.winlayout()[1]', 'col')
  editor:type(':only<CR>:Nearmiss search words<CR><C-v>')
  editor:is_at('a.txt', 3, 6)
  editor:expect('vim.fn.winlayout()[1]', 'row')
  editor:type(':Nearmiss search first<CR><C-t>')
  editor:is_at('a.txt', 1, 1)
  editor:expect('vim.fn.tabpagenr()', 2)
end)

test('closing it, or leaving its window, changes nothing', function()
  local editor = Editor.start(FILES, { init = Editor.ALL_MATCHES })
  editor:command('edit a.txt')
  editor:type('3l:Nearmiss search typo<CR>')
  editor:see('~0 src/b.txt')
  editor:type('<Esc>')
  editor:is_at('a.txt', 1, 4)
  editor:type(':Nearmiss search typo<CR><C-\\><C-n><C-w>p')
  editor:is_at('a.txt', 1, 4)
  editor:type(':Nearmiss search typo<CR><C-\\><C-n>:quit<CR>')
  editor:is_at('a.txt', 1, 4)
  editor:expect('#vim.api.nvim_list_bufs()', 1)
end)

test('it starts literal, and a half-typed regex shows its error in place', function()
  local editor = search({ a = 'f(x\nfy\n' }, 'f(x', { init = Editor.ALL_MATCHES })
  editor:see('literal', '~0 a:1 f(x')
  editor:type('<M-r>')
  editor:see('regex', 'unclosed group')
  editor:highlights('NearmissErrorSpot', { '(x' })
  editor:type('|y)')
  editor:see('1/1', '~0 a:2 fy')
  editor:highlights('NearmissErrorSpot', {})
end)

test('keys change the budget', function()
  local editor = search({ a = 'form\nfarm\nfirs\n' }, 'form')
  editor:see('1/1', 'auto ~0')
  editor:type('<M-k><M-k>')
  editor:see('1/3', 'up to ~2', '~1 a:2', '~2 a:3')
  editor:type('<M-j>')
  editor:see('1/2', 'up to ~1')
  editor:type('<M-a><C-w>zzz')
  editor:see('No match up to ~0. <M-k> raises the budget.')
end)

test('keys change case, whole word and weights', function()
  local editor = search({ a = 'cat\nCAT\ncats\nc_a_t\n' }, 'cat', { init = Editor.ALL_MATCHES })
  editor:see('1/3', 'smart case')
  editor:type('<M-c><M-c>')
  editor:see('1/2', 'match case')
  editor:type('<M-w>')
  editor:see('1/1', 'whole word')
  editor:type('<M-e>')
  editor:see('code weights', '~0 a:4 c_a_t')
  editor:type('<M-e><M-e><M-e><M-e>')
  editor:see('1/1')
  editor:see_no('weights')
end)

test('a truncated list and skipped files are reported, and quickfix gets every hit', function()
  local init = [[require('nearmiss').setup({ limit = 2, settings = { maxFileSize = 100 } })]]
  local editor = search({ a = ('word\n'):rep(5), big = ('word\n'):rep(50) }, 'word', { init = init })
  editor:see('1/2+', 'cut at the best 2', '1 file skipped')
  editor:type('<M-s>')
  editor:see('big: ', 'maxFileSize')
  editor:type('<C-q>')
  editor:see('a|5 col 1-5| ~0 word', 'skipped big')
end)

test('marked items go to quickfix alone', function()
  local editor = search({ a = ('word\n'):rep(5) }, 'word<Tab><C-n><Tab>', { init = Editor.ALL_MATCHES })
  editor:see('+~0 a:1', ' ~0 a:2', '+~0 a:3')
  editor:type('<C-q>')
  editor:expect('vim.tbl_map(function(entry) return entry.lnum end, vim.fn.getqflist())', { 1, 3 })
end)

test('resume restores the text, the options and the selection', function()
  local editor = search(FILES, 'rec(ie)ve<M-r><C-n><CR>', { init = Editor.ALL_MATCHES })
  editor:is_at('a.txt', 2, 8)
  editor:command('Nearmiss resume')
  editor:see('~ rec(ie)ve', '2/2', 'regex')
end)

test('the list scrolls and wraps, the preview scrolls, and the mouse selects', function()
  local lines = {}
  for number = 1, 900 do
    lines[number] = ('word %d.\n'):format(number)
  end
  local editor = search({ a = table.concat(lines) }, 'word<C-p>', { init = 'vim.o.mousetime = 0' })
  editor:see('900/900', 'a:900 word 900.', '899 word 899.')
  editor:type('<C-b><C-b>')
  editor:see('│ 881 word 881.')
  editor:type('<C-n><PageDown>')
  editor:see('14/900')
  editor:lua([[vim.api.nvim_input_mouse('left', 'press', '', 0, 7, 20)]])
  editor:see('4/900')
  editor:lua([[vim.api.nvim_input_mouse('left', 'press', '', 0, 7, 20)]])
  editor:is_at('a', 4, 1)
end)

test('the cheapest match far along a line is shown and opened', function()
  local editor =
    search({ a = 'recieve ' .. ('é'):rep(150) .. ' receive\n', b = ('x'):rep(90000) .. ' receive\n' }, 'receive')
  editor:see('a:1 …é', 'é receive', 'b:1 …x', 'x receive', '╭ a ', 'é receive')
  editor:type('<C-n>')
  editor:see('╭ b ', 'x receive')
  editor:type('<C-p><CR>')
  editor:is_at('a', 1, 310)
end)

test('odd names and encodings are shown as text and open correctly', function()
  local name = '%#| $HOME `x` [1]\n.txt'
  local editor = search({
    [name] = '\27[2J\tneedle\r\n',
    latin = 'caf\233 cr\232me br\251l\233e needle\n',
    wide = '\255\254' .. ('one\nto needle\n'):gsub('.', '%0\0'),
  }, 'needle', { init = Editor.ALL_MATCHES })
  editor:see('%#| $HOME `x` [1] .txt:1', '[2J needle', 'latin:1 café crème brûlée needle', 'wide:2 to needle')
  editor:type('<CR>')
  editor:is_at(name, 1, 6)
  editor:type(':Nearmiss resume<CR><C-n><CR>')
  editor:is_at('latin', 1, 23)
  editor:type(':Nearmiss resume<CR><C-n>')
  editor:see('╭ wide ', '2 to needle')
end)

test('buffer searches one buffer, even a help page, and indexes nothing', function()
  local editor = Editor.start(FILES)
  editor:type(':edit a.txt<CR>:Nearmiss buffer recieve<CR>')
  editor:see('Buffer', '1/1', '~1 2 ')
  editor:type('<CR>')
  editor:is_at('a.txt', 2, 8)
  editor:type(':help nearmiss<CR>:Nearmiss buffer nearmiss-instal*<CR><CR>')
  editor:expect([[vim.fn.expand('<cWORD>')]], '*nearmiss-install*')
  editor:command('checkhealth nearmiss')
  editor:see('not indexed')
end)

test('the word under the cursor and the selection are searched literally', function()
  local init = [[vim.keymap.set({ 'n', 'x' }, 'gw', '<Plug>(nearmiss-word)')
    require('nearmiss').setup({ query = { syntax = 'regex' } })]]
  local editor = Editor.start({ a = 'call(me) maybe\n' }, { init = init })
  editor:type(':edit a<CR>$gw')
  editor:see('~ maybe', '1/1')
  editor:type('<Esc>0vf(gw')
  editor:see('~ call( ', '1/1')
  editor:type('<Esc>0fmvf):Nearmiss word<CR>')
  editor:see('~ me) ', '1/1')
end)

test('help lists the keys, which can be changed', function()
  local init = [[require('nearmiss').setup({ keys = { ['<c-n>'] = 'regex', ['<M-r>'] = false } })]]
  local editor = search(FILES, '<F1>', { init = init })
  editor:see('<M-k> raise the budget', '<c-n> regex or literal')
  editor:type('<C-n>')
  editor:see('regex · auto')
end)

test('pasted lines become one pattern', function()
  local editor = search(FILES, '', { init = Editor.ALL_MATCHES })
  editor:lua([[vim.api.nvim_paste('last\nwords\n', false, -1)]])
  editor:see('~ last ⏎ words', '100% a.txt:3')
end)

test('it fits a tiny screen, a resized one, and wide box characters', function()
  local init = [[vim.o.ambiwidth, vim.o.winborder = 'double', 'solid']]
  local editor = search(FILES, 'typo', { columns = 30, lines = 8, init = Editor.ALL_MATCHES .. init })
  editor:see('~0', 'typo')
  vim.api.nvim_win_set_config(0, { width = 160, height = 30 })
  vim.fn.jobresize(editor.job, 160, 30)
  editor:see('1 a recieve typo', '~0 src/b.txt:1')
end)

test('Enter opens every marked file at its first marked hit, and a split opens for each', function()
  local files = { a = 'word\n word\n', b = 'word\n', c = '\n  word\n' }
  local editor = search(files, 'word<C-n><Tab><C-n><Tab><CR>', { init = Editor.ALL_MATCHES })
  editor:is_at('a', 2, 2)
  editor:expect([[{ vim.fn.buflisted('a'), vim.fn.buflisted('b'), vim.fn.buflisted('c') }]], { 1, 0, 1 })
  editor:type('<C-^>')
  editor:expect([[{ vim.fn.expand('%:.'), vim.fn.line('.') }]], { 'c', 2 })
  editor:type(':Nearmiss search word<CR><Tab><Tab><Tab><C-v>')
  editor:is_at('b', 1, 1)
  editor:expect(
    [[vim.tbl_map(vim.fs.basename, vim.tbl_map(vim.fn.bufname, vim.fn.tabpagebuflist()))]],
    { 'b', 'a', 'c' }
  )
end)

test("the server's indexing progress takes the place of searching", function()
  local editor = search(FILES, 'first')
  editor:see('1/1')
  -- A small project is indexed at once, so this sends a report of its own under the real server's token.
  wait_for_index(editor)
  local server = editor:servers()[1]
  vim.uv.kill(server, 'sigstop')
  editor:type('<C-u>last')
  editor:see('searching…')
  local report = [[local client = vim.lsp.get_clients()[1]
    client.handlers['$/progress'](nil, { token = token, value = ... }, { client_id = client.id })]]
  editor:lua(report, { kind = 'report', percentage = 42 })
  editor:see('indexing 42%…')
  editor:lua(report, { kind = 'end' })
  editor:see('searching…')
  vim.uv.kill(server, 'sigcont')
end)
