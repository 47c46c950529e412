--- Sources for snacks.picker: `require('nearmiss.snacks').search()`.
---@diagnostic disable: unresolved-require
local Adapter = require('nearmiss.adapter')
local config = require('nearmiss.config')
local sources = require('nearmiss.sources')
local summary = require('nearmiss.summary')

---@type table<nearmiss.SourceName, fun(opts?: table)>
local M = {}

---@param item nearmiss.Item
---@return table
local function snacks_item(item)
  local range = item.range
  return {
    nearmiss = item,
    text = item.text,
    file = item.place.path or item.place.label,
    buf = item.place.buf,
    pos = range and { range.start.line + 1, range.start.character },
    end_pos = range and { range['end'].line + 1, range['end'].character },
  }
end

---@param adapter nearmiss.Adapter
---@return fun(opts: table, context: any): fun(add: fun(item: table))
local function finder(adapter)
  return function(_, context)
    ---@type { results?: nearmiss.Results, task?: any }
    local run = {}
    adapter.on_title = function(title)
      if not context.picker.closed then
        context.picker.title = title
        context.picker:update_titles()
      end
    end
    -- Started here, because the function below runs where Neovim's API may not be called.
    local cancel = adapter:run(context.filter.search, function(results)
      run.results = results
      if run.task then
        run.task:resume()
      end
    end)
    return function(add)
      run.task = require('snacks.picker.util.async').running()
      run.task:on('abort', vim.schedule_wrap(cancel))
      while not run.results do
        run.task:suspend()
      end
      for _, item in ipairs(assert(run.results).items) do
        add(snacks_item(item))
      end
    end
  end
end

--- Snacks leaves Insert mode late when it closes, so a picker that opened before then would start in Normal mode.
---@param run fun()
local function after_insert(run)
  if vim.fn.mode() ~= 'i' then
    return vim.schedule(run)
  end
  vim.api.nvim_create_autocmd('ModeChanged', { pattern = 'i*:n*', once = true, callback = vim.schedule_wrap(run) })
  vim.cmd.stopinsert()
end

--- Lists the spellings in a picker of their own, and calls `on_close` whether or not any is chosen.
---@param search nearmiss.Search
---@param spellings nearmiss.Spelling[]
---@param on_close fun()
local function choose_spellings(search, spellings, on_close)
  require('snacks').picker.pick({
    title = 'nearmiss: Spellings',
    layout = { preset = 'select' },
    items = vim.tbl_map(function(spelling)
      return { text = spelling.text .. ' ' .. spelling.example, spelling = spelling }
    end, spellings),
    format = function(item)
      return summary.spelling_row(search, item.spelling)
    end,
    confirm = function(picker)
      local texts = vim.tbl_map(function(item)
        return item.spelling.text
      end, picker:selected({ fallback = true }))
      search.filter = texts[1] and { spellings = texts } or search.filter
      picker:close()
    end,
    on_close = function()
      after_insert(on_close)
    end,
  })
end

---@param adapter nearmiss.Adapter
---@param opts table
local function open(adapter, opts)
  local keys = {}
  for _, action in ipairs(sources.can_filter(adapter.search) and { 'all', 'spellings' } or {}) do
    for _, key in ipairs(config.keys(action)) do
      keys[key] = { 'nearmiss_' .. action, mode = { 'i', 'n' } }
    end
  end
  local picker_opts = vim.tbl_deep_extend('keep', opts, {
    title = adapter.title,
    live = true,
    supports_live = true,
    sort = { fields = { 'idx' } },
    finder = finder(adapter),
    format = function(item)
      return adapter:row(item.nearmiss)
    end,
    win = { input = { keys = keys }, list = { keys = keys } },
    actions = {
      nearmiss_all = function(picker)
        adapter:toggle_all()
        picker:find()
      end,
      nearmiss_spellings = function(picker)
        adapter:with_spellings(vim.trim(picker.input:get()), function(spellings)
          picker:close()
          after_insert(function()
            choose_spellings(adapter.search, spellings, function()
              open(adapter, vim.tbl_extend('force', opts, { search = adapter.search.text }))
            end)
          end)
        end)
      end,
    },
  })
  picker_opts.on_close = function(picker)
    adapter:cancel()
    if opts.on_close then
      opts.on_close(picker)
    end
  end
  require('snacks').picker.pick(picker_opts)
end

for name in pairs(sources.by_name) do
  M[name] = function(opts)
    opts = opts or {}
    open(Adapter.new(name, opts.query, opts.title), opts)
  end
end

return M
