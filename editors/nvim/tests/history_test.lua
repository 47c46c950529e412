local test = ...
local Editor = require('editor')

local FILES = { ['a.txt'] = 'apple\n', ['b.txt'] = 'berry\n', ['c.txt'] = 'cherry\n', ['deep/er/my_b.txt'] = '' }
local DAY = 24 * 3600

local function stored(editor, name)
  return editor.home .. '/.local/share/nvim/nearmiss/' .. name
end

-- Another editor of the same user, in the same project.
local function beside(first)
  local init = ('vim.env.XDG_DATA_HOME = %q'):format(first.home .. '/.local/share')
  return Editor.start({}, { cwd = first.root, init = init })
end

local function with_visits(visits)
  return Editor.start(FILES, {
    prepare = function(editor)
      local lines = vim.tbl_map(function(visit)
        return vim.json.encode({ file = editor.root .. '/' .. visit[1], time = os.time() - visit[2] * DAY })
      end, visits)
      Editor.write(stored(editor, 'v1/visits.1.jsonl'), table.concat(lines, '\n'))
    end,
  })
end

test('the file picker opens on the files of an earlier session', function()
  local first = Editor.start(FILES)
  first:command('edit c.txt')
  first:expect([[#require('nearmiss.store').read('visits')]], 1)
  local second = beside(first)
  second:command('Nearmiss files')
  second:see('> c.txt', 'a.txt')
end)

test('files rank by frequency and recency, also for a name, but after a file with exactly that name', function()
  local my = 'deep/er/my_b.txt'
  local editor = with_visits({
    { 'a.txt', 60 },
    { 'a.txt', 60 },
    { 'a.txt', 60 },
    { my, 2 },
    { my, 2 },
    { 'gone', 0 },
    { 'c.txt', 0 },
  })
  editor:command('Nearmiss files')
  editor:see('> ' .. my, 'c.txt', 'a.txt', 'b.txt')
  editor:see_no('gone')
  editor:type('b.t')
  editor:see('~ b.t ', '1/2', '> ' .. my, ' b.txt')
  editor:type('xt')
  editor:see('> b.txt', my)
end)

test('earlier prompts come back, in another session too, each kind apart', function()
  local first = Editor.start(FILES)
  first:type(':Nearmiss search apple<CR><Esc>:Nearmiss files b.t<CR><Esc>:Nearmiss search berry<CR><Esc>')
  first:type(':Nearmiss search berry<CR><CR>')
  first:is_at('b.txt', 1, 1)
  local editor = beside(first)
  editor:type(':Nearmiss search che<CR><C-Up>')
  editor:see('~ berry', 'b.txt:1')
  editor:type('<M-p><M-p>')
  editor:see('~ apple', 'a.txt:1')
  editor:type('<M-n><C-Down>r')
  editor:see('~ cher ', 'c.txt:1')
end)

test('two editors that write at once lose nothing, across the start of new files', function()
  local first = Editor.start(FILES)
  local editors = { first, beside(first) }
  local write = [[for index = 1, 3000 do require('nearmiss.store').append('prompts', { by = ..., index = index }) end
    vim.g.done = true]]
  for number, editor in ipairs(editors) do
    vim.rpcnotify(editor.channel, 'nvim_exec_lua', write, { number })
  end
  for _, editor in ipairs(editors) do
    editor:expect('vim.g.done', true)
  end
  local counts = { 0, 0 }
  for _, record in ipairs(first:lua([[return require('nearmiss.store').read('prompts')]])) do
    counts[record.by] = counts[record.by] + 1
    assert(record.index == counts[record.by], vim.inspect(record))
  end
  assert(vim.deep_equal(counts, { 3000, 3000 }), vim.inspect(counts))
  assert(vim.uv.fs_stat(stored(first, 'v1/prompts.2.jsonl')))
end)

test('a record is kept if another editor makes the folder at the same moment', function()
  local records = Editor.start(FILES):lua([[
    local store, mkdir = require('nearmiss.store'), vim.uv.fs_mkdir
    vim.uv.fs_mkdir = function(path, mode)
      vim.g.raced = mkdir(path, mode)
      return mkdir(path, mode)
    end
    store.append('prompts', { index = 1 })
    return vim.g.raced and store.read('prompts')
  ]])
  assert(vim.deep_equal(records, { { index = 1 } }), vim.inspect(records))
end)

test('only the oldest records are dropped', function()
  local editor = Editor.start(FILES)
  local indexes = editor:lua([[
    local store = require('nearmiss.store')
    for index = 1, 20 do store.append('prompts', { index = index, text = ('x'):rep(40000) }) end
    return vim.tbl_map(function(record) return record.index end, store.read('prompts'))]])
  assert(vim.deep_equal(indexes, vim.fn.range(5, 20)), vim.inspect(indexes))
end)

test("damaged records are skipped, and another version's files are left alone", function()
  local editor = Editor.start(FILES)
  local damaged = '{"kind":"search","text":"apple"}\n\0\255\n7\n{"kind":"search","text":[]}\n{"kind":"sea'
  Editor.write(stored(editor, 'v1/prompts.1.jsonl'), damaged)
  Editor.write(stored(editor, 'v1/visits.1.jsonl'), '{"file":3}\nnull\n{"fi')
  Editor.write(stored(editor, 'v2/prompts.1.jsonl'), 'newer')
  editor:type(':Nearmiss search berry<CR><Esc>:Nearmiss search<CR><M-p>')
  editor:see('~ berry')
  editor:type('<M-p>')
  editor:see('~ apple')
  assert(vim.deep_equal(vim.fn.readfile(stored(editor, 'v2/prompts.1.jsonl')), { 'newer' }))
end)

test('a folder that cannot be written is reported once, and the option stores nothing', function()
  local editor = Editor.start(FILES, { columns = 200 })
  Editor.write(stored(editor, 'v1'), 'a file in its place')
  editor:type(':Nearmiss search apple<CR><Esc>:Nearmiss search berry<CR><Esc>')
  editor:said({ 'nearmiss: the history cannot be written in ' .. stored(editor, 'v1') })

  editor = Editor.start(FILES, { init = [[require('nearmiss').setup({ history = false })]] })
  editor:type(':edit a.txt<CR>:Nearmiss search berry<CR><CR>')
  editor:is_at('b.txt', 1, 1)
  assert(not vim.uv.fs_stat(stored(editor, '')))
end)
