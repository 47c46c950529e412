--- Sources for snacks.picker: `require('nearmiss.snacks').search()`.
---@diagnostic disable: unresolved-require
local highlights = require('nearmiss.highlights')
local row = require('nearmiss.row')
local sources = require('nearmiss.sources')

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

---@param search nearmiss.Search
---@return fun(opts: table, context: any): fun(add: fun(item: table))
local function finder(search)
  local cancel = function() end
  return function(_, context)
    ---@type { results?: nearmiss.Results, task?: any }
    local run = {}
    cancel()
    search.text = context.filter.search
    -- Started here, because the function below runs where Neovim's API may not be called.
    cancel = sources.collect(search, function(results)
      run.results = results
      sources.echo_warnings(results)
      if run.task then
        run.task:resume()
      end
    end)
    local cancel_this = cancel
    return function(add)
      run.task = require('snacks.picker.util.async').running()
      run.task:on('abort', vim.schedule_wrap(cancel_this))
      while not run.results do
        run.task:suspend()
      end
      for _, item in ipairs(assert(run.results).items) do
        add(snacks_item(item))
      end
    end
  end
end

for name, source in pairs(sources.by_name) do
  M[name] = function(opts)
    opts = opts or {}
    highlights.define()
    local search = sources.new_search(name, { query = opts.query })
    local columns = { width = 100, location = 40, in_one_buffer = name == 'buffer' }
    require('snacks').picker.pick(vim.tbl_extend('keep', opts, {
      title = 'nearmiss: ' .. source.title,
      live = true,
      supports_live = true,
      sort = { fields = { 'idx' } },
      finder = finder(search),
      format = function(item)
        return row.chunks(item.nearmiss, columns)
      end,
    }))
  end
end

return M
