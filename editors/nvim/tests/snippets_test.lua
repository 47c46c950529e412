local test = ...
local Editor = require('editor')

-- The snippet has 23 characters besides its white space, so its budget is 2.
local FILES = {
  ['a.c'] = 'top\nif (ready) {\n  start_all();\n}\n',
  ['b.c'] = '/* é😀 */ if (raedy)\r\n\t{\r\n\t\tstart_all( );\r\n\t}\r\n',
  ['c.c'] = 'x;\nif (ready) { stqrt_al(); }\n',
  ['d.c'] = 'if (other) { stop_all(); }\n',
}
local ROWS = { '1/3', 'snippet', '100% a.c:2 if (ready) { start_all(); }', '95% b.c:1', '91% c.c:2' }

local function start(files, init)
  local editor = Editor.start(files or FILES, { init = init, columns = 160 })
  editor:command('edit a.c')
  return editor
end

test('a selection finds its near copies, and only what differs is marked', function()
  local editor = start(FILES, [[vim.keymap.set('x', 'gs', '<Plug>(nearmiss-similar)')]])
  editor:type('jVGgs')
  editor:see('~ if (ready) { ⏎ start_all(); ⏎ }', unpack(ROWS))
  editor:see('/* é😀 */ if (raedy) { start_all( ); }')
  editor:type('<C-n>')
  editor:see('╭ b.c ')
  -- The preview has the edits of the selected row, and the list those of every row.
  editor:highlights('NearmissEdit', { 'ae', 'ae', 'q' })
  editor:highlights('NearmissMatch', {})
  editor:highlights('NearmissPreviewMatch', {})
  editor:type('<C-n>')
  editor:highlights('NearmissEdit', { 'q', 'ae', 'q' })
  editor:type('<C-p><CR>')
  editor:is_at('b.c', 1, 14)
end)

test('the context menu has it for a selection', function()
  local editor = start()
  editor:type([[jVG<Cmd>emenu PopUp.Find\ Similar\ Code<CR>]])
  editor:see(unpack(ROWS))
  editor = start(FILES, 'vim.cmd.aunmenu("PopUp")')
  editor:expect([[vim.fn.menu_info('PopUp', 'v').submenus]], vim.NIL)
end)

test('the command takes a range, a text or the line of the cursor, whatever the configured query', function()
  local editor = start(FILES, [[require('nearmiss').setup({ query = { syntax = 'regex', word = true, maxCost = 0 } })]])
  editor:command('2,4Nearmiss similar')
  editor:see(unpack(ROWS))
  editor:type('<Esc>:Nearmiss similar if(ready){start_all();}<CR>')
  editor:see('~ if(ready)', unpack(ROWS))
  editor:type('<Esc>:edit c.c<CR>G:Nearmiss similar<CR>')
  editor:see('> 100% c.c:2')
end)

test('several lines become a snippet when they are selected, pasted or put from a register', function()
  local editor = start()
  editor:type('jyGVG:Nearmiss word<CR>')
  editor:see(unpack(ROWS))
  editor:type('<C-u>ready')
  editor:see('literal')
  editor:type('<C-u><C-r>0')
  editor:see('⏎ }', unpack(ROWS))
  editor:type('<C-u>')
  editor:see('literal')
  editor:lua([[vim.api.nvim_paste('\n    if (ready)\r\n\n {start_all();}\n', false, -1)]])
  editor:see('~ if (ready) ⏎ {start_all();} ', unpack(ROWS))
  editor:type('<Esc>gv:Nearmiss search<CR> !a*.c')
  editor:see('1/2', '95% b.c:1')
  editor:type('<Esc>:Nearmiss search<CR><M-p><C-q>')
  editor:see('b.c|1-4 col 14-3| 95% /* é😀 */ if (raedy) { start_all( ); }')
end)

test('the file picker takes the first selected line', function()
  local editor = start({ ['a.c'] = '\n  b.c\nother\n', ['b.c'] = '' })
  editor:type('VG:Nearmiss files<CR>')
  editor:see('~ b.c ', '> b.c')
end)

test('a snippet of 100 lines is found, and one that is too long is refused', function()
  local lines = {}
  for number = 1, 100 do
    lines[number] = ('value_%d = compute(%d, "%x");'):format(number, number * 7919, number * 104729)
  end
  local code = table.concat(lines, '\n') .. '\n'
  local editor = start({ ['a.c'] = code, ['b.c'] = '\n' .. code:gsub('value_90', '  value_9X'), long = code:rep(5) })
  editor:command('%Nearmiss similar')
  editor:see('100% a.c:1', '99% b.c:2')
  editor:type('<C-p>')
  editor:highlights('NearmissEdit', { 'X' })
  editor:type('<Esc>:edit long<CR>:%Nearmiss similar<CR>')
  editor:see('limit of 10,000')
end)

test('a regex with a line break matches across lines, and other regexes do not', function()
  local editor = start({ ['a.c'] = 'one\n  two\nsay \\n two\n' })
  editor:command([[Nearmiss search one\n\s*two]])
  editor:type('<M-r>')
  editor:see('1/1', 'regex · multiline', 'a.c:1 one two')
  editor:highlights('NearmissMatch', { 'one two' })
  editor:type('<Esc>')
  local found = 'vim.tbl_map(function(entry) return { entry.lnum, entry.end_lnum } end, vim.fn.getqflist())'
  editor:command([[NearmissGrep -0 one\n +two]])
  editor:expect(found, { { 1, 2 } })
  editor:command([[NearmissGrep -0 (one|\\n)\s+two]])
  editor:expect(found, { { 3, 3 } })
  editor:command([[NearmissGrep -0 one\s+two[^\n]*]])
  editor:expect(found, {})
end)

test("a typo's edits are marked in the list, the preview and the fuzzy /", function()
  local editor = start({ ['a.c'] = 'é receive\nrecieeve\nrecive\nreciev é\n' })
  editor:command('Nearmiss find recieve')
  editor:highlights('NearmissEdit', { 'ei', 'e' })
  editor:highlights('NearmissGap', { 'v', 'v' })
  editor:command('Nearmiss clear')
  editor:highlights('NearmissEdit', {})
  editor:type('2GdG:Nearmiss search recieve<CR>')
  editor:highlights('NearmissEdit', { 'ei', 'ei' })
  editor:highlights('NearmissMatch', { 'receive' })
end)

test('the fuzzy / takes a snippet, and its marks follow edits', function()
  local editor = start({ ['a.c'] = FILES['a.c'] .. 'other\nif (raedy) {\nstart_all(); }\n' })
  editor:command('2,4Nearmiss find')
  editor:is_at('a.c', 2, 1)
  editor:type('n')
  editor:is_at('a.c', 6, 1)
  editor:highlights('NearmissEdit', { 'ae' })
  editor:type('jrX')
  editor:highlights('NearmissEdit', { 'ae', 'X' })
  editor:type('dd:setlocal nocindent<CR>Goif(ready){<CR>start_all();}<Esc>gg2n')
  editor:is_at('a.c', 7, 1)
  editor:highlights('NearmissEdit', {})
end)

test('edits after a lone CR are marked on their own lines', function()
  local editor = start({ ['a.c'] = '', b = '1%\r2%\nif (ready) {\rstXrt_all();\n}\n' })
  editor:command('Nearmiss similar if (ready) { start_all(); }')
  editor:see('95% b:2')
  editor:highlights('NearmissEdit', { 'X', 'X' })
end)
