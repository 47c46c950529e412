-- The server is real here, but telescope and snacks are mocks that call a source as those pickers do.
local test = ...
local Editor = require('editor')

local FILES = { a = 'é😀 receive\n', b = 'recieve\n', c = 'other\n' }

test('the telescope finder gives entries for the last prompt alone', function()
  local editor = Editor.start(FILES, {
    init = Editor.ALL_MATCHES .. [[
      package.loaded['telescope'] = { register_extension = function(extension) return extension end }
      package.loaded['telescope.sorters'] = { empty = function() end }
      package.loaded['telescope.config'] = { values = { grep_previewer = function() end } }
      package.loaded['telescope.pickers'] = { new = function(_, picker)
        return { find = function()
          local rows = {}
          for _, prompt in ipairs({ 'other', 'recieve' }) do
            picker.finder(prompt, function(entry)
              table.insert(rows, { vim.fs.basename(entry.filename), entry.lnum, entry.col, (entry:display()) })
            end, function() vim.g.rows = rows end)
          end
        end }
      end }]],
  })
  editor:command([[lua require('telescope._extensions.nearmiss').exports.search()]])
  editor:expect('vim.g.rows', { { 'b', 1, 1, '~0 b:1  recieve' }, { 'a', 1, 8, '~1 a:1  é😀 receive' } })
end)

test('the snacks finder suspends its task until the results arrive', function()
  local editor = Editor.start(FILES, {
    init = Editor.ALL_MATCHES
      .. [[
      local thread
      local task = { on = function() end, suspend = function() coroutine.yield() end }
      function task.resume() assert(coroutine.resume(thread)) end
      package.loaded['snacks.picker.util.async'] = { running = function() return task end }
      package.loaded['snacks'] = { picker = { pick = function(picker)
        local context = { filter = { search = 'recieve' }, picker = { update_titles = function() end } }
        local find, rows = picker.finder(picker, context), {}
        thread = coroutine.create(function()
          find(function(item) table.insert(rows, { vim.fs.basename(item.file), item.pos, picker.format(item)[1] }) end)
          vim.g.rows = rows
        end)
        task.resume()
      end } }]],
  })
  editor:command([[lua require('nearmiss.snacks').search()]])
  editor:expect('vim.g.rows', {
    { 'b', { 1, 0 }, { '~0 ', 'NearmissExact' } },
    { 'a', { 1, 7 }, { '~1 ', 'NearmissCost' } },
  })
end)

test('the shared adapter shows the closest matches, summarizes them, and switches to all', function()
  local editor = Editor.start(FILES)
  editor:lua([[
    _G.adapter = require('nearmiss.adapter').new('search')
    adapter.on_title = function(title) vim.g.summary = title end
    function _G.run(pattern)
      adapter:run(pattern, function(results)
        vim.g.rows = vim.tbl_map(function(item)
          return (require('nearmiss.row').join(adapter:row(item)))
        end, results.items)
      end)
    end
    run('recieve')]])
  editor:expect(
    '{ vim.g.rows, vim.g.summary }',
    { { 'b:1  recieve' }, 'nearmiss: Search · <M-l> 1 more · <M-o> spellings' }
  )
  editor:lua([[adapter:toggle_all(); run('recieve')]])
  editor:expect('vim.g.rows', { '~0 b:1  recieve', '~1 a:1  é😀 receive' })
  editor:lua([[adapter:toggle_all(); run('ohter')]])
  editor:expect('{ vim.g.rows, vim.g.summary }', { { '~1 c:1  other' }, 'Showing other for ohter' })
end)
