--- The fuzzy `/`. Like Vim's, it has one pattern, which `step` applies to the current buffer.
local Server = require('nearmiss.server')
local Watch = require('nearmiss.watch')
local highlights = require('nearmiss.highlights')
local jump = require('nearmiss.jump')
local message = require('nearmiss.message')
local project = require('nearmiss.project')

local M = {}

local UNTIL_INTERRUPTED = 2 ^ 31 - 1
local NAMESPACE = vim.api.nvim_create_namespace('nearmiss.find.current')

---@type { pattern?: string, watch?: nearmiss.Watch }
local state = {}

function M.clear()
  if state.watch then
    state.watch:stop()
    state.watch = nil
  end
end

--- The current buffer's watch for `pattern`, in place of any other.
---@param pattern string
---@param on_change? fun()
---@return nearmiss.Watch
local function watch_for(pattern, on_change)
  local buf, old = vim.api.nvim_get_current_buf(), state.watch
  if old and not old.ended and old.buf == buf and old.pattern == pattern and not on_change then
    return old
  end
  if old then
    old:stop(old.buf == buf)
  end
  highlights.define()
  local watch = Watch.start(buf, pattern, on_change or function() end)
  state.watch = watch
  return watch
end

--- The index of the match that lies `steps` from the cursor. It is out of range if the search wraps around.
---@param matches nearmiss.Match[]
---@param steps integer
---@return integer
local function index_from_cursor(matches, steps)
  local line, column = vim.fn.line('.') - 1, vim.fn.col('.') - 1
  -- A match at the cursor is behind it going forward, and ahead of it going back.
  local edge, behind = steps > 0 and column + 1 or column, 0
  for index, match in ipairs(matches) do
    if match.line > line or (match.line == line and match.column >= edge) then
      break
    end
    behind = index
  end
  return behind + steps + (steps > 0 and 0 or 1)
end

---@param steps integer negative to go back
function M.step(steps)
  local pattern = state.pattern
  if not pattern then
    return message.warn('there is no pattern yet; see :help nearmiss-find')
  end
  local watch = watch_for(pattern)
  vim.wait(UNTIL_INTERRUPTED, function()
    return watch.ended or watch:is_current()
  end)
  if watch.failure then
    return message.failure(watch.failure)
  elseif not watch:is_current() then
    return
  end
  local matches = watch:matches()
  local unwrapped = index_from_cursor(matches, steps)
  if #matches == 0 then
    return message.warn('no match for ' .. pattern)
  elseif not matches[unwrapped] and not vim.o.wrapscan then
    return message.warn(('no match %s the cursor'):format(steps > 0 and 'after' or 'before'))
  end
  local index = (unwrapped - 1) % #matches + 1
  local match = assert(matches[index])
  vim.cmd("normal! m'")
  jump.cursor(match.line, match.column)
  local report = ('~/%s  [%d/%d]  cost %d'):format(vim.fn.strcharpart(pattern, 0, 30), index, #matches, match.cost)
  local notes = (index ~= unwrapped and '  wrapped' or '')
    .. (watch.hit_count > Watch.LIMIT and ('  best %d lines'):format(Watch.LIMIT) or '')
  vim.api.nvim_echo({ { report }, { notes, 'NearmissWarning' } }, false, {})
end

--- Reads a pattern, showing its matches as 'incsearch' does. Returns nil if the user cancels.
---@return string?
local function prompt()
  local buf, view, typing = vim.api.nvim_get_current_buf(), vim.fn.winsaveview(), true
  local function restore()
    vim.api.nvim_buf_clear_namespace(buf, NAMESPACE, 0, -1)
    vim.fn.winrestview(view)
  end
  local function show()
    if not typing then
      return
    end
    restore()
    local watch = state.watch
    local matches = watch and not watch.ended and watch:matches() or {}
    local match = matches[index_from_cursor(matches, 1)] or matches[1]
    if match then
      vim.api.nvim_win_set_cursor(0, { match.line + 1, match.column })
      vim.api.nvim_buf_set_extmark(buf, NAMESPACE, match.line, match.column, {
        end_row = match.end_line,
        end_col = match.end_column,
        hl_group = 'NearmissFindCurrent',
        priority = 5000,
      })
    end
    vim.cmd.redraw()
  end

  local listener = vim.api.nvim_create_autocmd('CmdlineChanged', {
    pattern = '@',
    callback = function()
      local pattern = vim.fn.getcmdline()
      if pattern == '' then
        M.clear()
        show()
      elseif vim.o.incsearch then
        watch_for(pattern, show)
      end
    end,
  })
  local entered, pattern = pcall(vim.api.nvim_call_function, 'input', { { prompt = '~/', cancelreturn = vim.NIL } })
  vim.api.nvim_del_autocmd(listener)
  typing = false
  restore()
  return entered and type(pattern) == 'string' and pattern or nil
end

---@param pattern? string
function M.start(pattern)
  if not Server.get(project.root(vim.api.nvim_get_current_buf())) then
    return
  end
  local was_highlighted = state.watch ~= nil
  pattern = pattern or prompt()
  if pattern then
    state.pattern = pattern ~= '' and pattern or state.pattern
    M.step(1)
  elseif was_highlighted and state.pattern then
    watch_for(state.pattern)
  else
    M.clear()
  end
end

return M
