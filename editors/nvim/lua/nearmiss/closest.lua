--- Decides which matches within the budget are shown: the closest, all of them, or chosen spellings.
local M = {}

--- What the user asked to see instead of the closest matches.
---@class nearmiss.Filter
---@field all? boolean
---@field spellings? string[] takes precedence over `all`

--- The query options that the `closest` setting turns on.
---@type nearmiss.Query
M.DEFAULTS = { closest = true, tight = true, order = 'relevance' }

--- Whether a query can hide matches. Inverted and subsequence queries have no closest cost.
---@param query nearmiss.Query
---@return boolean
function M.applies(query)
  return query.closest == true and not query.invert and query.syntax ~= 'subsequence' and not query.spellings
end

--- Whether only the matches of least cost are shown.
---@param query nearmiss.Query
---@param filter nearmiss.Filter
---@return boolean
function M.is_on(query, filter)
  return M.applies(query) and not filter.all and not filter.spellings
end

--- The request fields for a query under a filter.
---@param query nearmiss.Query
---@param filter nearmiss.Filter
---@return nearmiss.Query
function M.fields(query, filter)
  local fields = vim.tbl_extend('force', query, { spellings = filter.spellings })
  fields.closest = M.is_on(query, filter) or nil
  return fields
end

--- The filter after the key for all costs: all matches, or back to the closest.
---@param filter nearmiss.Filter
---@return nearmiss.Filter
function M.toggle_all(filter)
  return { all = not filter.all }
end

--- Removes the matches that cost more than their hit. The server selects whole lines, and only sends
--- `preview.costs` for a `closest` request.
---@param hit any
function M.drop_expensive_spans(hit)
  local costs = hit.preview.costs
  if not costs then
    return
  end
  hit.spans = vim.tbl_filter(function(span)
    return span.cost <= hit.cost
  end, hit.spans)
  local highlights = {}
  for index, highlight in ipairs(hit.preview.highlights) do
    highlights[#highlights + 1] = costs[index] <= hit.cost and highlight or nil
  end
  hit.preview.highlights = highlights
end

return M
