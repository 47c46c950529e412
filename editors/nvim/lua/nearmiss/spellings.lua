--- The distinct texts that a search matches within its budget, with their counts.
local sources = require('nearmiss.sources')

local M = {}

---@class nearmiss.Spelling
---@field text string
---@field cost integer
---@field count integer of matches
---@field example string the most common whole word around it

---@class nearmiss.Counts
---@field spellings nearmiss.Spelling[] by cost, then likelihood
---@field truncated? boolean
---@field failure? nearmiss.Failure

--- Whether to count without being asked. Counting reads every hit, and a budget of 0 hides none.
---@param search nearmiss.Search
---@param results nearmiss.Results
---@return boolean
function M.should_count(search, results)
  return results.done
    and not search.counts
    and sources.can_filter(search)
    and (results.budget or 0) > 0
    and (#results.items > 0 or search.filter.spellings ~= nil)
end

--- Sets `search.counts`, then calls `on_done`.
---@param search nearmiss.Search
---@param on_done fun()
---@return fun() cancel
function M.count(search, on_done)
  ---@param counts nearmiss.Counts
  local function finish(counts)
    search.counts = counts
    on_done()
  end
  local server, is_local = sources.server(search), search.source == 'buffer'
  if not server or search.text == '' then
    finish({ spellings = {} })
    return function() end
  end
  return server:request({
    method = 'nearmiss/spellings',
    buf = is_local and search.buf or nil,
    whole_project = not is_local,
    params = function(mirror)
      return sources.text_params(search, { all = true }, mirror)
    end,
    on_result = finish,
    on_failure = function(failure)
      finish({ spellings = {}, failure = failure })
    end,
  })
end

--- Whether the search's filter lets a spelling through.
---@param search nearmiss.Search
---@param spelling nearmiss.Spelling
---@return boolean
function M.is_shown(search, spelling)
  if search.filter.spellings then
    return vim.list_contains(search.filter.spellings, spelling.text)
  end
  local best = search.counts and search.counts.spellings[1]
  return search.filter.all or not best or spelling.cost <= best.cost
end

--- The number of matches that the filter hides, or 0 until they are counted.
---@param search nearmiss.Search
---@return integer
function M.hidden(search)
  local total = 0
  for _, spelling in ipairs(search.counts and search.counts.spellings or {}) do
    total = total + (M.is_shown(search, spelling) and 0 or spelling.count)
  end
  return total
end

return M
