--- The message after a jump of the fuzzy `/`. The counts of hidden matches are added when they arrive.
local Watch = require('nearmiss.watch')
local row = require('nearmiss.row')
local sources = require('nearmiss.sources')
local spellings = require('nearmiss.spellings')
local summary = require('nearmiss.summary')
local text = require('nearmiss.text')

local M = {}

---@type fun()?
local cancel_count

function M.cancel()
  if cancel_count then
    cancel_count()
    cancel_count = nil
  end
end

---@param watch nearmiss.Watch
---@param position nearmiss.Chunk[]
local function echo(watch, position)
  local search = watch.search
  local heading, hint = summary.heading(search, watch.best), summary.hint(search, ':Nearmiss all')
  -- A message wider than this would cause a hit-enter prompt.
  local width = vim.v.echospace
  if row.width(row.concat({ position, heading, hint }, '  ')) > width and heading[1] then
    -- The heading has the pattern too.
    position = vim.list_slice(position, 2)
  end
  local others =
    summary.others(search, watch.best, width - row.width(row.concat({ position, heading, hint }, '  ')) - 2)
  vim.api.nvim_echo(row.truncate(row.concat({ position, heading, others, hint }, '  '), width), false, {})
end

---@return any[]
local function editor_state()
  return { vim.api.nvim_get_current_buf(), vim.b.changedtick, vim.api.nvim_win_get_cursor(0) }
end

---@param watch nearmiss.Watch
---@param index integer
---@param matches nearmiss.Match[]
---@param wrapped boolean
function M.show(watch, index, matches, wrapped)
  M.cancel()
  local search = watch.search
  local notes = (wrapped and '  wrapped' or '')
    .. (watch.hit_count > Watch.LIMIT and ('  best %d lines'):format(Watch.LIMIT) or '')
  local position = {
    { ('~/%s  '):format(vim.fn.strcharpart(text.printable(search.text), 0, 30)) },
    { ('[%d/%d]  cost %d'):format(index, #matches, assert(matches[index]).cost) },
    { notes, 'NearmissWarning' },
  }
  echo(watch, position)
  if sources.can_filter(search) and not search.counts and not search.filter.all then
    local before = editor_state()
    cancel_count = spellings.count(search, function()
      if vim.api.nvim_get_mode().mode == 'n' and vim.deep_equal(editor_state(), before) then
        echo(watch, position)
      end
    end)
  end
end

return M
