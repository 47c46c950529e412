local test = ...
local Editor = require('editor')

local FILES = {
  ['a.txt'] = 'permissions\n',
  ['b.txt'] = 'routing a route\nrouting\n',
  ['c.txt'] = 'a session\nthe session\nmy session\n',
}
local LINES = 'vim.tbl_map(function(entry) return entry.text end, vim.fn.getqflist())'

-- Logs the requests and cancellations in `_G.sent`, and drops the requests for `_G.dropped`.
local SPY = [[
  _G.sent = {}
  local start = vim.lsp.rpc.start
  vim.lsp.rpc.start = function(...)
    local rpc = start(...)
    local request, notify = rpc.request, rpc.notify
    rpc.request = function(method, params, ...)
      if method:find('^nearmiss/') and method ~= 'nearmiss/status' then
        table.insert(_G.sent, { method = method, params = params })
      end
      if method == _G.dropped then
        return true, 999999
      end
      return request(method, params, ...)
    end
    rpc.notify = function(method, params)
      if method == '$/cancelRequest' then
        table.insert(_G.sent, { method = method })
      end
      return notify(method, params)
    end
    return rpc
  end]]
local METHODS = 'vim.tbl_map(function(message) return message.method end, _G.sent)'

local function search(pattern, options, files)
  local editor = Editor.start(files or FILES, options)
  editor:command('Nearmiss search ' .. pattern)
  return editor
end

test('a correct word looks like exact search, and one key shows the rest', function()
  local editor = search('route')
  editor:see('1/1', '> b.txt:1 routing a route', '<M-l> 2 more')
  editor:see_no('Showing')
  editor:highlights('NearmissMatch', { 'route' })
  editor:highlights('NearmissPreviewMatch', { 'route' })
  editor:type('<M-l>')
  editor:see('1/2', 'Showing all matches', '~0 b.txt:1', '~1 b.txt:2', '<M-l> closest only')
  editor:highlights('NearmissMatch', { 'routi', 'route', 'routi' })
  editor:type('<M-l>')
  editor:see('1/1', '<M-l> 2 more')
  editor:type('<CR>')
  editor:is_at('b.txt', 1, 11)
end)

test('a typo names its correction, lists it first, and counts the other spellings', function()
  local editor = search('sesion')
  editor:see('Showing session for sesion', '~1 c.txt:1', '~1 a.txt:1', 'also permissions 1', '<M-o> spellings')
end)

test('the correction keeps the case that was typed', function()
  local editor = search('sesion', nil, { ['a.py'] = 'class Session: pass\nsession = 1\n' })
  editor:see('Showing session for sesion', 'class Session', '<M-o> spellings')
  editor:see_no('also')
  editor:type('<C-u>Sesion')
  editor:see('Showing Session for Sesion')
end)

test('keys typed ahead and marks act on the filtered list, which resume restores', function()
  local editor = search('')
  editor:type('route<M-l><C-n><Tab><C-q>')
  editor:expect(LINES, { '~1 routing' })
  editor:command('Nearmiss resume')
  editor:see('/2', 'Showing all matches')
end)

test('matches are tight', function()
  search('receive', nil, { a = 'we receiv, then\n' }):highlights('NearmissMatch', { 'receiv' })
end)

test('choosing a spelling narrows the list and quickfix, until the pattern changes', function()
  local editor = search('sesion')
  editor:type('<M-o>')
  editor:see('Spellings', '> ~1 session 3 shown', '~1 ssion 1 shown in permissions')
  editor:type('<Esc>')
  editor:see('1/4')
  editor:type('<M-o><C-n><CR>')
  editor:see('1/1', 'Showing ssion for sesion', 'a.txt:1', '<M-l> 3 more')
  editor:type('<C-q>')
  editor:expect(LINES, { '~1 permissions' })
  editor:command('Nearmiss resume')
  editor:see('1/1', 'Showing ssion for sesion')
  editor:type('<C-u>route')
  editor:see('1/1', 'routing a route')
end)

test('marking spellings widens the list, even with keys typed ahead', function()
  local editor = search('')
  editor:type('route<M-o><Tab><Tab><CR>')
  editor:see('1/2', 'Showing route, routi for route', '~0 b.txt:1', '~1 b.txt:2')
end)

test('spellings are counted on request when the budget is 0', function()
  local editor = search('cat', { init = SPY }, { a = 'cat\ncat\nCat\n' })
  editor:see('1/3')
  editor:expect(METHODS, { 'nearmiss/search' })
  editor:type('<M-o>')
  editor:see('cat 2 shown', 'Cat 1 shown')
end)

test('hits do not wait for the counts, and the next key cancels them first', function()
  local editor = search('sesion', { init = SPY .. '\n_G.dropped = "nearmiss/spellings"' })
  editor:see('1/4', 'Showing session for sesion')
  editor:expect(METHODS, { 'nearmiss/search', 'nearmiss/spellings' })
  editor:type('<M-o>')
  editor:see('Counting…')
  editor:type('s')
  editor:expect(
    'vim.list_slice(' .. METHODS .. ', 1, 4)',
    { 'nearmiss/search', 'nearmiss/spellings', '$/cancelRequest', 'nearmiss/search' }
  )
end)

test('matches behind too many spellings to count are still announced', function()
  local lines = { 'numbr_1' }
  for index = 1, 1001 do
    lines[#lines + 1] = 'number_' .. index
  end
  local editor = search('', nil, { a = table.concat(lines, '\n') })
  editor:type('<M-r>number_\\d+')
  editor:see('<M-l> possibly more')
end)

test('raising the budget shows what it adds', function()
  local editor = search('form', nil, { a = 'form\nfarm\n' })
  editor:type('<M-k>')
  editor:see('1/2', '~1 a:2 farm')
  editor:type('<M-a>')
  editor:see('1/1', '> a:1 form')
end)

test('the buffer picker has its own closest cost and counts', function()
  local editor = Editor.start({ a = 'routing\nroute\n', b = 'routing\nrouting\n' })
  editor:type(':edit a<CR>:Nearmiss buffer route<CR>')
  editor:see('1/1', '> 2 route', '<M-l> 1 more')
  editor:type('<Esc>:edit b<CR>:Nearmiss buffer route<CR>')
  editor:see('1/2', 'Showing routi for route')
end)

test('the setting turns it all off', function()
  local editor = search('route', { init = SPY .. '\n' .. Editor.ALL_MATCHES })
  editor:see('1/2', '~0 b.txt:1', '~1 b.txt:2')
  editor:type('<M-l><M-o><C-n>')
  editor:see('2/2')
  editor:expect(METHODS, { 'nearmiss/search' })
  editor:expect('vim.fn.sort(vim.tbl_keys(_G.sent[1].params))', {
    'case',
    'edits',
    'limit',
    'maxCost',
    'partialResultToken',
    'pattern',
    'syntax',
    'word',
  })
end)

test('inverted and subsequence queries still work', function()
  local editor = Editor.start({ a = 'route\nother\n' })
  editor:command('edit a')
  editor:command([[lua require('nearmiss').search({ text = 'route', query = { invert = true } })]])
  editor:see('1/1', 'a:2 other')
  editor:type('<Esc>')
  editor:command([[lua require('nearmiss').search({ text = 'rte', query = { syntax = 'subsequence' } })]])
  editor:see('1/1', 'a:1 route')
end)

test('the current and recent files come first for text, symbols and files', function()
  local code = 'fn needle() {}\n'
  local editor = Editor.start({ ['a/x.rs'] = code, ['b/x.rs'] = code, ['c/x.rs'] = code, ['d/x.rs'] = code })
  editor:type(':edit c/x.rs<CR>:edit d/x.rs<CR>:Nearmiss search needle<CR>')
  editor:see('1/4', 'd/x.rs:1', 'c/x.rs:1', 'a/x.rs:1')
  editor:type('<Esc>:Nearmiss symbols needle<CR>')
  editor:see('Symbols', 'd/x.rs:1', 'c/x.rs:1', 'a/x.rs:1')
  editor:type('<Esc>:let v:oldfiles = [getcwd() . "/b/x.rs"]<CR>:Nearmiss files<CR>')
  editor:see('Files', '> c/x.rs', 'b/x.rs', 'a/x.rs')
end)

test('the heading shows odd text as it is, and fits a narrow screen', function()
  local editor = search('%#x#%{1}é', { columns = 44 }, { a = '%#x#%{2}é\n' })
  editor:see('Showing %#x#%{2}é for %#x#%{1}é')
end)

test('a highlighted help page does not hide the matches in the project', function()
  local editor = Editor.start({ a = 'packer\n' })
  editor:type(':help nearmiss<CR>:Nearmiss find picker<CR>')
  editor:see('[1/')
  editor:command('Nearmiss search picker')
  editor:see('Showing packer for picker', '~1 a:1 packer')
  editor:type('<M-o>')
  editor:see('1/1', 'Spellings', 'packer 1 shown')
  editor:type('<Esc><Esc>:Nearmiss next<CR>')
  editor:see('[2/')
end)

test(':NearmissGrep lists every match unless it has --closest', function()
  local editor = Editor.start(FILES)
  editor:command('NearmissGrep route')
  editor:expect(LINES, { '~0 routing a route', '~1 routing' })
  editor:command('NearmissGrep -F --closest -i route')
  editor:expect(LINES, { '~0 routing a route' })
  editor:command('NearmissGrep sesion')
  editor:expect(LINES .. '[1]', '~1 permissions')
  editor:command('NearmissGrep --closest sesion')
  editor:expect(LINES .. '[4]', '~1 permissions')
end)

test('the fuzzy / visits only the closest matches, and counts the rest', function()
  local editor = Editor.start({ a = 'top\nrouting a route\nrouting\nroute\n' })
  editor:type(':edit a<CR>:Nearmiss find<CR>route')
  editor:highlights('NearmissFind', { 'route', 'route' })
  editor:type('<CR>')
  editor:is_at('a', 2, 11)
  editor:see('[1/2] cost 0 :Nearmiss all 2 more')
  editor:command('Nearmiss all')
  editor:see('[2/4] cost 0 Showing all matches')
  editor:is_at('a', 2, 11)
  editor:command('Nearmiss all')
  editor:highlights('NearmissFind', { 'route', 'route' })
  editor:type(':%s/route//<CR>')
  editor:highlights('NearmissFind', { 'routi', 'routi' })
end)

test('the fuzzy / names its correction, and its spellings narrow and widen', function()
  local editor = Editor.start({ a = 'top\npermissions\nsession\nsession\n' })
  editor:type(':edit a<CR>:Nearmiss find sesion<CR>')
  editor:see('Showing session for sesion also permissions 1')
  editor:command('Nearmiss spellings')
  editor:see('1: ~1 session 2 shown', '2: ~1 ssion 1 shown in permissions')
  editor:type('1<CR>')
  editor:highlights('NearmissFind', { 'session', 'session' })
  editor:is_at('a', 3, 1)
  editor:command('Nearmiss spellings')
  editor:see('ssion 1 hidden')
  editor:type('2<CR>')
  editor:highlights('NearmissFind', { 'ssion', 'session', 'session' })
end)

test("the fuzzy /'s message fits a narrow screen", function()
  local editor = Editor.start({ a = 'top\npermissions\nsession\nsession\n' }, { columns = 40 })
  editor:type(':edit a<CR>:Nearmiss find sesion<CR>')
  editor:see('[1/3] cost 1 Showing')
  editor:is_at('a', 2, 6)
end)
