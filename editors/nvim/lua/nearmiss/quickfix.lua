local Server = require('nearmiss.server')
local config = require('nearmiss.config')
local lone_cr = require('nearmiss.lone_cr')
local message = require('nearmiss.message')
local sources = require('nearmiss.sources')
local text = require('nearmiss.text')

local M = {}

---@param item nearmiss.Item
---@return vim.quickfix.entry
local function entry(item)
  local range, note =
    lone_cr.correct(item).range,
    item.similarity and item.similarity .. '%' or item.cost and '~' .. item.cost or item.kind
  return {
    bufnr = item.place.buf,
    filename = item.place.path,
    lnum = range and range.start.line + 1 or 1,
    col = range and range.start.character + 1 or 1,
    end_lnum = range and range['end'].line + 1,
    end_col = range and range['end'].character + 1,
    text = (note and note .. ' ' or '') .. vim.trim(text.printable(item.text)),
  }
end

--- Makes a new quickfix list and opens it. Skipped files follow the hits, as entries that `:cnext` skips.
---@param search nearmiss.Search
---@param results nearmiss.Results
function M.show(search, results)
  local entries, notes = vim.tbl_map(entry, results.items), sources.warnings(results)
  for _, file in ipairs(results.skipped) do
    entries[#entries + 1] = { text = ('skipped %s: %s'):format(file.place.label, file.reason), valid = 0 }
  end
  if #results.items == 0 then
    table.insert(notes, 1, 'no match for ' .. search.text)
  end
  vim.fn.setqflist({}, ' ', { title = 'nearmiss: ' .. search.text, items = entries })
  vim.cmd(#entries > 0 and 'botright copen' or 'cclose')
  if #notes > 0 then
    message.warn(table.concat(notes, '; '))
  end
end

--- Searches, blocks as `:grep` does, and shows the results. CTRL-C cancels.
---@param search nearmiss.Search
function M.fill(search)
  search = vim.tbl_extend('force', search, { limit = config.current.quickfix_limit })
  -- The list cannot show edits, and it may be long.
  search.query = vim.tbl_extend('force', search.query, { edits = false })
  ---@type { results?: nearmiss.Results }
  local response = {}
  local cancel = sources.collect(search, function(results)
    response.results = results
  end)
  vim.wait(Server.UNTIL_INTERRUPTED, function()
    return response.results ~= nil
  end)
  local results = response.results
  if not results then
    cancel()
  elseif results.failure then
    message.failure(results.failure)
  else
    M.show(search, results)
  end
end

---@param pattern string
---@param query nearmiss.Query
function M.grep(pattern, query)
  query = vim.tbl_extend('keep', query, { syntax = 'regex', closest = false })
  local search = sources.new_search('search', { text = pattern, query = query })
  search.has_filters = false
  M.fill(search)
end

return M
