local test = ...
local Editor = require('editor')

local FILES = { a = 'recieve one\nreceive two\nrecieve é recieve\n', b = 'a recive\n', c = 'recieve\n' }

local function preview(editor, pattern, replacement, query)
  editor:lua('_G.opts = ...', { text = pattern, replacement = replacement, query = query })
  editor:command([[lua require('nearmiss').replace(opts)]])
  editor:see('R replace', 'chosen')
  return editor
end

local function tick(editor, row)
  editor:type('gg/\\V' .. row .. '<CR><Tab>')
end

local function confirm(editor, question, outcome)
  editor:type('R')
  editor:see(question)
  editor:type('y')
  editor:see('nearmiss: replaced ' .. (outcome or ''))
end

local function on_disk(editor, expected)
  for name, content in pairs(expected) do
    local file = assert(io.open(editor.root .. '/' .. name, 'rb'))
    local actual = file:read('*a')
    file:close()
    assert(actual == content, ('%s is %s'):format(name, vim.inspect(actual:sub(1, 300))))
  end
end

local function saves(editor, expected)
  editor:lua([[vim.cmd('silent wall')]])
  on_disk(editor, expected)
end

local function utf16(content, order)
  return vim.iconv('\239\187\191' .. content, 'utf-8', order)
end

test('the command searches, asks, previews, and changes only the ticked spellings and matches', function()
  local editor = Editor.start(FILES)
  editor:command('Nearmiss replace recieve')
  editor:see('Replace project', '<CR> replace…')
  editor:type('<CR>')
  editor:see('Replace with:')
  editor:type('receive<CR>')
  editor:see('4 matches in 2 files', '[x] ~0 recieve 4', '[x] a', '[x] 1 recieve→receive one', '[x] c')
  editor:see('~1 receive 1 stays as it is')
  editor:see_no('a recive')
  editor:expect('#vim.fn.getbufinfo({ bufloaded = 1 })', 2)
  tick(editor, '~1 recive')
  tick(editor, 'é recieve→')
  tick(editor, '] c\\$')
  editor:see('3 matches in 2 files', '[-] a', '[ ] 3 recieve é recieve', 'a recive→receive', '[ ] c')
  editor:type('R')
  editor:see('Replace 3 matches in 2 files: recieve (2), recive (1)?')
  editor:type('n')
  editor:expect('#vim.fn.getbufinfo({ bufmodified = 1 })', 0)
  confirm(editor, 'Replace 3 matches', '3 matches in 2 buffers')
  editor:expect([[vim.fn.tabpagenr('$')]], 1)
  on_disk(editor, FILES)
  saves(editor, { a = 'receive one\nreceive two\nreceive é recieve\n', b = 'a receive\n', c = FILES.c })
end)

test('each buffer gets one undo step, apart from earlier and later edits', function()
  local editor = Editor.start({ a = 'old\nold old\n', b = 'old\nold\n' })
  editor:type(':edit a<CR>Ounsaved old<Esc>:enew<CR>iold unnamed<Esc>')
  confirm(preview(editor, 'old', 'new'), 'Replace 7 matches in 3 files')
  confirm(preview(editor, 'new', 'newer'), 'Replace 7 matches in 3 files')
  editor:type('uu')
  editor:expect('vim.fn.getline(1, 9)', { 'old unnamed' })
  editor:type(':buffer a<CR>u')
  editor:expect('vim.fn.getline(1, 9)', { 'unsaved new', 'new', 'new new' })
  editor:type('u')
  editor:expect('vim.fn.getline(1, 9)', { 'unsaved old', 'old', 'old old' })
  editor:type(':buffer b<CR>uu')
  editor:expect('{ vim.fn.getline(1, 9), vim.bo.modified }', { { 'old', 'old' }, false })
end)

test('every other byte stays, whatever the encoding and the line ends', function()
  local function forms(word)
    local plain = ('é😀 %s x %s\nnext %s\n'):format(word, word, word)
    return {
      plain = plain,
      bom = '\239\187\191' .. word .. plain,
      crlf = plain:gsub('\n', '\r\n'),
      mixed = plain:gsub('\n', '\r\n', 1),
      lone_cr = '1%\r2% ' .. word .. '\r3%\n' .. plain,
      only_cr = plain:gsub('\n', '\r'),
      no_end = plain:sub(1, -2),
      crlf_no_end = 'x\r\n' .. word,
      ctrl_z = word .. '\r\n\26',
      latin1 = 'caf\233 \233 ' .. word .. '\n',
      stray = 'é \255 ' .. word .. ' \195\n',
      shift_jis = '\147\250\150\123\140\234 ' .. word .. '\n',
      utf16le = utf16(plain:gsub('\n', '\r\n'), 'utf-16le'),
      utf16be = utf16(plain:sub(1, -2), 'utf-16be'),
      surrogate = utf16(word, 'utf-16le') .. ' \0\0\216x\0\n\0',
      bom_stray = '\239\187\191é \255 ' .. word .. '\n',
      utf32 = utf16(plain, 'utf-32le'),
      late_nul = ('x\n'):rep(40000) .. 'a\0b ' .. word .. ' \0\n',
      ['odd %#| $HOME *.txt'] = word .. '\n',
    }
  end
  for _, is_loaded in ipairs({ false, true }) do
    local editor = Editor.start(forms('recieve'))
    if is_loaded then
      editor:lua([[for name in vim.fs.dir('.') do
        if name ~= '.git' then vim.cmd('silent edit ' .. vim.fn.fnameescape(name)) end
      end]])
    end
    confirm(preview(editor, 'recieve', 'got'), 'in 19 files')
    saves(editor, forms('got'))
  end
end)

test('random files are saved as a plain substitution gives them', function()
  local pieces = { 'ab', 'ab', 'a', 'b', ' ', '\t', 'é', '😀', '\255', '\n', '\n', '\r\n', '\r\n', '\r', '\26' }
  local files, expected = {}, {}
  math.randomseed(18)
  for index = 1, 150 do
    local parts = {}
    for part = 1, math.random(14) do
      parts[part] = pieces[math.random(#pieces)]
    end
    files['f' .. index] = table.concat(parts)
    expected['f' .. index] = table.concat(parts):gsub('ab', '<$1>')
  end
  local editor = Editor.start(files)
  confirm(preview(editor, 'ab', '<$1>'), 'Replace ')
  saves(editor, expected)
end)

test("positions follow the user's 'fileencodings' and 'fileformats'", function()
  local function forms(word)
    return {
      sjis = '\147\250\150\123 ' .. word .. '\n',
      mac = 'a\r' .. word .. '\r',
      bom = '\239\187\191' .. word .. '\n',
    }
  end
  local init = [[vim.o.fileencodings, vim.o.fileformats = 'utf-8,cp932', 'unix,mac']]
  local editor = preview(Editor.start(forms('old'), { init = init }), 'old', 'new')
  editor:see('2 old→new', '1 日本 old→new')
  confirm(editor, 'in 3 files')
  saves(editor, forms('new'))
end)

test('a file or buffer that changed since the preview is left alone, and named', function()
  local files = { buffer = 'old\n', disk = 'old\n', gone = 'old\n', loaded = 'old\n', same = 'old\n' }
  local editor = Editor.start(files)
  editor:type(':edit loaded<CR>:edit buffer<CR>')
  preview(editor, 'old', 'new')
  editor:lua([[vim.fn.setbufline('buffer', 1, 'older')]])
  Editor.write(editor.root .. '/disk', 'bold\nold\n')
  Editor.write(editor.root .. '/loaded', 'old, and more\n')
  os.remove(editor.root .. '/gone')
  confirm(editor, 'in 5 files', '1 match in 1 buffer; :wall saves; 4 files left alone')
  editor:see('Left alone', 'buffer: it has changed since', 'disk: it has changed', 'gone: it has', 'loaded: it has')
  editor:type('R')
  editor:see('nothing is ticked')
  saves(editor, { buffer = 'older\n', disk = 'bold\nold\n', loaded = 'old, and more\n', same = 'new\n' })
  assert(not vim.uv.fs_stat(editor.root .. '/gone'))
  editor:type('<C-l>')
  editor:see('4 matches in 3 files', 'bold→new')
end)

test('what cannot be changed exactly is left alone, and named', function()
  local files = {
    cr = 'x\ra b\ra\rb\n',
    fine = 'a b\n',
    latin1 = 'caf\233 a b\n',
    locked = 'a b\n',
    no_bom = vim.iconv('some text, a b\n', 'utf-8', 'utf-16le'),
  }
  local editor = Editor.start(files)
  editor:type(':edit latin1<CR>:view locked<CR>')
  preview(editor, 'a b', '$0 😀', { syntax = 'regex' })
  editor:see('cr: the match on line 1 holds a lone CR', 'latin1 cannot hold', 'locked: it is read-only', 'no_bom: ')
  confirm(editor, 'Replace 2 matches in 2 files')
  saves(editor, vim.tbl_extend('force', files, { cr = 'x\ra b 😀\ra\rb\n', fine = 'a b 😀\n' }))
end)

test('a file that Neovim would not save as it was is left alone', function()
  local files = { doubled = '\135\144 old\n', lossy = utf16('old\n', 'utf-16le') .. 'x' }
  local editor = Editor.start(files, { init = [[vim.o.fileencodings = 'ucs-bom,utf-8,cp932']] })
  preview(editor, 'old', 'new'):see('0 matches', 'doubled: saving it as cp932 would change other bytes', 'lossy: ')
end)

test('a file that .editorconfig would convert is left alone until the user opens it', function()
  local files = {
    ['.editorconfig'] = '[*]\nend_of_line = lf\ncharset = utf-8\n',
    crlf = 'old\r\n',
    latin1 = '\233 old\n',
    lf = 'old\n',
  }
  local editor = Editor.start(files)
  confirm(preview(editor, 'old', 'new'), 'in 3 files', '1 match in 1 buffer')
  editor:see('crlf: it would be saved with another', 'latin1: it would')
  saves(editor, vim.tbl_extend('force', files, { lf = 'new\n' }))
  editor:type(':split crlf<CR><C-w>p<C-l>')
  confirm(editor, 'in 2 files', '1 match in 1 buffer')
  editor:expect([[vim.fn.getbufline('crlf', 1)]], { 'new' })
end)

test('an interrupt leaves the remaining files alone', function()
  local editor = Editor.start(
    { a = 'old\n', b = 'old\n', c = 'old\n' },
    { init = 'vim.cmd("autocmd BufRead b call interrupt()")' }
  )
  confirm(preview(editor, 'old', 'new'), 'in 3 files', '1 match in 1 buffer')
  editor:see('b: interrupted', 'c: interrupted')
  saves(editor, { a = 'new\n', b = 'old\n', c = 'old\n' })
end)

test('a dollar is text after a literal, and names a group after a regex', function()
  local editor = Editor.start({ a = 'price(1)\r\n' })
  confirm(preview(editor, 'price', [[$0 $$ ${x}\n]]), '1 match')
  saves(editor, { a = '$0 $$ ${x}\\n(1)\r\n' })
  confirm(preview(editor, [[\((\d)\)]], [[<$1$$\n\\>]], { syntax = 'regex' }), '1 match')
  saves(editor, { a = '$0 $$ ${x}\\n<1$\r\n\\>\r\n' })
end)

test('snippets and regexes are replaced across lines', function()
  local editor =
    Editor.start({ a = 'x if (ready) {\n  start_all();\n} y\n', b = 'if (raedy)\r\n{ start_all(); }\r\nz\r\n' })
  editor:type(':edit a<CR>wvjj0:Nearmiss replace<CR><CR>')
  editor:see('Replace with:')
  editor:type('$go<CR>')
  editor:see('1 match in 1 file')
  tick(editor, 'Spellings')
  confirm(editor, '2 matches')
  saves(editor, { a = 'x $go y\n', b = '$go\r\nz\r\n' })
  confirm(preview(editor, [[(go)\n(z)]], '$2 $1', { syntax = 'regex' }), '1 match')
  saves(editor, { b = '$z go\r\n' })
end)

test('a line with 100,000 matches gets them all, and the limit refuses rather than cuts', function()
  local editor = Editor.start({ a = ('ab '):rep(100000) .. '\n', b = ('ab\n'):rep(1500) })
  confirm(preview(editor, 'ab', 'xyz'), 'Replace 101500 matches in 2 files')
  saves(editor, { a = ('xyz '):rep(100000) .. '\n', b = ('xyz\n'):rep(1500) })
  editor:lua([[require('nearmiss').setup({ replace_limit = 10 }); vim.cmd('messages clear')]])
  editor:command([[lua require('nearmiss').replace({ text = 'xyz', replacement = '' })]])
  editor:said({ 'nearmiss: 101500 matches are over the replace_limit of 10; narrow the search, or raise that option' })
end)

test('a new replacement and preserved case keep the ticks, and an edited file does not regain them', function()
  local editor = Editor.start({ a = 'Word\nWORD\nword 3\nword 4\n' })
  tick(preview(editor, 'word', 'x'), 'x 3')
  editor:type('cc<C-u>term<CR>~')
  editor:see('preserve case', 'Word→Term', 'WORD→TERM', '[ ] 3 word 3', 'word→term 4')
  editor:type('G<CR>')
  editor:is_at('a', 4, 1)
  editor:type('ggOword 0<Esc><C-w>p<C-l>')
  editor:see('0 matches in 0 files', '[ ] 1 word 0')
  editor:type('GVk<Tab>')
  confirm(editor, '2 matches')
  saves(editor, { a = 'word 0\nWord\nWORD\nterm 3\nterm 4\n' })
end)

test("a picker's buffer, filters, marks and chosen spellings carry over", function()
  local function replace_from(editor, keys, ...)
    editor:type(keys .. '<M-h>')
    editor:see('Replace with:')
    editor:type('X<CR>')
    editor:see(...)
    editor:type('q')
    editor:see_no('chosen')
  end
  local editor = Editor.start(vim.tbl_extend('error', FILES, { ['d.py'] = 'recieve\n' }))
  editor:command('edit a')
  replace_from(editor, ':Nearmiss buffer recieve<CR>', '3 matches in 1 file')
  replace_from(editor, ':Nearmiss search recieve *.py<CR>', '1 match in 1 file', '[x] d.py')
  replace_from(editor, ':Nearmiss search recieve one<CR><M-j><M-j><Tab>', '1 match in 1 file', '[x] 1 recieve one→X')
  replace_from(editor, ':Nearmiss search recieve !*.py<CR><Tab>', ' in 1 file', '[ ] ')
  replace_from(editor, ':Nearmiss search recive<CR><M-o><C-n>', '[ ] ~0 recive', '[x] ~1')
  on_disk(editor, FILES)
end)

test('no match, a bad pattern and a cancelled question open nothing', function()
  local editor = Editor.start(FILES)
  editor:command('Nearmiss replace recieve')
  editor:type('<CR>')
  editor:see('Replace with:')
  editor:type([[<Esc>:lua require('nearmiss').replace({ text = 'absent', replacement = '' })<CR>]])
  editor:see('no match for absent')
  editor:command([[lua require('nearmiss').replace({ text = '(', replacement = '', query = { syntax = 'regex' } })]])
  editor:see('unclosed group')
  editor:type('<CR>:let v:errmsg = ""<CR>')
  editor:expect([[{ vim.fn.tabpagenr('$'), vim.v.errmsg }]], { 1, '' })
end)

test('previewing runs no autocommand, and a file that another editor has open is left alone', function()
  local swap = vim.fn.tempname()
  local init = ([[vim.o.swapfile, vim.o.directory = true, %q
    vim.api.nvim_clear_autocmds({ event = 'SwapExists' })
    vim.api.nvim_create_autocmd('BufReadPost', { command = 'let g:read = get(g:, "read", 0) + 1' })]]):format(
    swap .. '//'
  )
  local other = Editor.start({ a = 'old\n', b = 'old\n' }, { init = init })
  other:type(':edit a<CR>Ax<Esc>')
  other:expect('vim.fn.getline(1)', 'oldx')
  local editor = Editor.start({}, { init = init, cwd = other.root })
  editor:command('badd b')
  preview(editor, 'old', 'new')
  editor:expect('{ vim.g.read or 0, vim.o.eventignore, vim.fn.getbufvar("b", "&swapfile") }', { 0, '', 1 })
  confirm(editor, 'in 2 files', '1 match in 1 buffer')
  editor:see('a: E325')
  editor:lua([[vim.v.errmsg = '']])
  saves(editor, { a = 'old\n', b = 'new\n' })
end)

test('an exact match of a regex is replaced whole, with the punctuation at its end', function()
  local editor = preview(Editor.start({ a = 'log "hi"\n' }), 'log (.*)', 'log($1)', { syntax = 'regex' })
  confirm(editor, 'Replace 1 match')
  saves(editor, { a = 'log("hi")\n' })
end)

test('an unticked file stays so for later spellings, and a selection does not tick a heading', function()
  local files = { a = 'recieve\n', b = 'recieve\nreceve keep\n', c = 'recieve\n', d = 'recieve\n' }
  local editor = preview(Editor.start(files), 'recieve', 'receive')
  tick(editor, '] b\\$')
  tick(editor, '~1 receve')
  editor:type('gg/\\V] c\\$<CR>jVjj<Tab>')
  confirm(editor, 'Replace 2 matches in 2 files')
  saves(editor, { a = 'receive\n', b = files.b, c = files.c, d = 'receive\n' })
end)
