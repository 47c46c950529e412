--- Sources for telescope: `:Telescope nearmiss search`.
---@diagnostic disable: unresolved-require
local Adapter = require('nearmiss.adapter')
local config = require('nearmiss.config')
local row = require('nearmiss.row')
local sources = require('nearmiss.sources')
local summary = require('nearmiss.summary')

---@param adapter nearmiss.Adapter
---@param item nearmiss.Item
---@return table
local function entry(adapter, item)
  local start = item.range and item.range.start
  return {
    value = item,
    ordinal = item.text,
    text = item.text,
    filename = item.place.path or item.place.label,
    bufnr = item.place.buf,
    lnum = start and start.line + 1,
    col = start and start.character + 1,
    display = function()
      return row.join(adapter:row(item))
    end,
  }
end

--- To telescope, a finder is anything that can be called with the prompt, and closed.
---@param adapter nearmiss.Adapter
---@return table
local function finder(adapter)
  return setmetatable({
    close = function()
      adapter:cancel()
    end,
  }, {
    __call = function(_, prompt, add, finish)
      adapter:run(prompt, function(results)
        for _, item in ipairs(results.items) do
          if add(entry(adapter, item)) then
            return
          end
        end
        finish()
      end)
    end,
  })
end

--- Lists the spellings in a picker of their own, and calls `on_close` whether or not any is chosen.
---@param search nearmiss.Search
---@param spellings nearmiss.Spelling[]
---@param on_close fun()
local function choose_spellings(search, spellings, on_close)
  local actions, state = require('telescope.actions'), require('telescope.actions.state')
  local opts = require('telescope.themes').get_dropdown()
  local picker = require('telescope.pickers').new(opts, {
    prompt_title = 'nearmiss: Spellings',
    cache_picker = false,
    finder = require('telescope.finders').new_table({
      results = spellings,
      entry_maker = function(spelling)
        return {
          value = spelling.text,
          ordinal = spelling.text .. ' ' .. spelling.example,
          display = function()
            return row.join(summary.spelling_row(search, spelling))
          end,
        }
      end,
    }),
    sorter = require('telescope.config').values.generic_sorter(opts),
    attach_mappings = function(buf)
      actions.select_default:replace(function()
        local marked = state.get_current_picker(buf):get_multi_selection()
        local texts = vim.tbl_map(function(chosen)
          return chosen.value
        end, marked[1] and marked or { state.get_selected_entry() })
        search.filter = texts[1] and { spellings = texts } or search.filter
        actions.close(buf)
      end)
      vim.api.nvim_create_autocmd('BufWipeout', { buffer = buf, once = true, callback = vim.schedule_wrap(on_close) })
      return true
    end,
  })
  picker:find()
end

---@param adapter nearmiss.Adapter
---@param opts table
local function open(adapter, opts)
  ---@param buf integer
  ---@param map fun(modes: string[], key: string, run: function, opts: table)
  ---@return boolean
  local function attach_mappings(buf, map)
    local picker = require('telescope.actions.state').get_current_picker(buf)
    adapter.on_title = function(title)
      if vim.api.nvim_buf_is_valid(buf) and picker.layout.prompt.border then
        picker.layout.prompt.border:change_title(title)
      end
    end
    if not sources.can_filter(adapter.search) then
      return true
    end
    for _, key in ipairs(config.keys('all')) do
      map({ 'i', 'n' }, key, function()
        adapter:toggle_all()
        picker:refresh()
      end, { desc = 'all or closest matches' })
    end
    for _, key in ipairs(config.keys('spellings')) do
      map({ 'i', 'n' }, key, function()
        adapter:with_spellings(picker:_get_prompt(), function(spellings)
          require('telescope.actions').close(buf)
          choose_spellings(adapter.search, spellings, function()
            open(adapter, vim.tbl_extend('force', opts, { default_text = adapter.search.text }))
          end)
        end)
      end, { desc = 'choose spellings' })
    end
    return true
  end

  local picker = require('telescope.pickers').new(opts, {
    prompt_title = adapter.title,
    finder = finder(adapter),
    -- Keep the server's order.
    sorter = require('telescope.sorters').empty(),
    previewer = require('telescope.config').values.grep_previewer(opts),
    attach_mappings = attach_mappings,
  })
  picker:find()
end

---@type table<string, fun(opts?: table)>
local exports = {}

for name in pairs(sources.by_name) do
  exports[name] = function(opts)
    opts = opts or {}
    open(Adapter.new(name, opts.query, opts.prompt_title), opts)
  end
end
exports.nearmiss = exports.search

return require('telescope').register_extension({ exports = exports })
