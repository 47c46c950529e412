--- Sources for telescope: `:Telescope nearmiss search`.
---@diagnostic disable: unresolved-require
local highlights = require('nearmiss.highlights')
local row = require('nearmiss.row')
local sources = require('nearmiss.sources')

---@param item nearmiss.Item
---@param columns nearmiss.Columns
---@return table
local function entry(item, columns)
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
      return row.join(row.chunks(item, columns))
    end,
  }
end

--- To telescope, a finder is anything that can be called with the prompt, and closed.
---@param search nearmiss.Search
---@return table
local function finder(search)
  local columns = { width = 100, location = 40, in_one_buffer = search.source == 'buffer' }
  local cancel = function() end
  return setmetatable({
    close = function()
      cancel()
    end,
  }, {
    __call = function(_, prompt, add, finish)
      cancel()
      search.text = prompt
      cancel = sources.collect(search, function(results)
        for _, item in ipairs(results.items) do
          if add(entry(item, columns)) then
            return
          end
        end
        finish()
        sources.echo_warnings(results)
      end)
    end,
  })
end

---@type table<string, fun(opts?: table)>
local exports = {}

for name, source in pairs(sources.by_name) do
  exports[name] = function(opts)
    opts = opts or {}
    highlights.define()
    local picker = require('telescope.pickers').new(opts, {
      prompt_title = 'nearmiss: ' .. source.title,
      finder = finder(sources.new_search(name, { query = opts.query })),
      -- Keep the server's order.
      sorter = require('telescope.sorters').empty(),
      previewer = require('telescope.config').values.grep_previewer(opts),
    })
    picker:find()
  end
end
exports.nearmiss = exports.search

return require('telescope').register_extension({ exports = exports })
