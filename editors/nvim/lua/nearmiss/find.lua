--- The fuzzy `/`. Like Vim's, it has one pattern, which `step` applies to the current buffer.
local Server = require('nearmiss.server')
local Watch = require('nearmiss.watch')
local closest = require('nearmiss.closest')
local follow = require('nearmiss.follow')
local highlights = require('nearmiss.highlights')
local jump = require('nearmiss.jump')
local message = require('nearmiss.message')
local one_line = require('nearmiss.prompt').one_line
local project = require('nearmiss.project')
local row = require('nearmiss.row')
local sources = require('nearmiss.sources')
local spellings = require('nearmiss.spellings')
local status = require('nearmiss.find_status')
local summary = require('nearmiss.summary')

local M = {}

local UNTIL_INTERRUPTED = 2 ^ 31 - 1
local NAMESPACE = vim.api.nvim_create_namespace('nearmiss.find.current')

---@type { pattern?: string, filter: nearmiss.Filter, watch?: nearmiss.Watch }
local state = { filter = {} }

function M.clear()
  status.cancel()
  if state.watch then
    state.watch:stop()
    state.watch = nil
  end
end

--- The current buffer's watch for `pattern`, in place of any other.
---@param pattern string
---@param filter nearmiss.Filter
---@param on_change? fun()
---@return nearmiss.Watch
local function watch_for(pattern, filter, on_change)
  pattern = one_line(pattern)
  local buf, old = vim.api.nvim_get_current_buf(), state.watch
  local is_same = old and old.buf == buf and old.search.text == pattern and vim.deep_equal(old.search.filter, filter)
  if old and is_same and not old.ended and not on_change then
    return old
  end
  status.cancel()
  if old then
    old:stop(old.buf == buf)
  end
  highlights.define()
  local search = sources.new_search('buffer', { text = pattern })
  search.filter = filter
  local watch = Watch.start(search, on_change or function() end)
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

--- Waits until the last pattern's matches in the current buffer are up to date. CTRL-C cancels.
---@return nearmiss.Watch?
local function current_watch()
  status.cancel()
  if not state.pattern then
    message.warn('there is no pattern yet; see :help nearmiss-find')
    return nil
  end
  local watch = watch_for(state.pattern, state.filter)
  vim.wait(UNTIL_INTERRUPTED, function()
    return watch.ended or watch:is_current()
  end)
  if watch.failure then
    message.failure(watch.failure)
  end
  return not watch.failure and watch:is_current() and watch or nil
end

---@param steps integer negative to go back; 0 to stay on a match at the cursor, or else go to the next
function M.step(steps)
  local watch = current_watch()
  if not watch then
    return
  end
  follow.start()
  local matches = watch:matches()
  local unwrapped = index_from_cursor(matches, steps)
  if #matches == 0 then
    return message.warn('no match for ' .. watch.search.text)
  elseif not matches[unwrapped] and not vim.o.wrapscan then
    return message.warn(('no match %s the cursor'):format(steps >= 0 and 'after' or 'before'))
  end
  local index = (unwrapped - 1) % #matches + 1
  local match = assert(matches[index])
  vim.cmd("normal! m'")
  jump.cursor(match.line, match.column)
  status.show(watch, index, matches, index ~= unwrapped)
end

--- Like `current_watch`, but only if the query can hide matches.
---@return nearmiss.Watch?
local function filterable_watch()
  local watch = current_watch()
  if watch and not sources.can_filter(watch.search) then
    message.info('all matches are already shown; see :help nearmiss-closest')
    return nil
  end
  return watch
end

function M.toggle_all()
  if filterable_watch() then
    state.filter = closest.toggle_all(state.filter)
    M.step(0)
  end
end

--- Choosing a spelling that is shown hides the others. Choosing a hidden one adds it.
function M.choose_spelling()
  local watch = filterable_watch()
  if not watch then
    return
  end
  local search = watch.search
  local cancel = spellings.count(search, function() end)
  vim.wait(UNTIL_INTERRUPTED, function()
    return search.counts ~= nil
  end)
  cancel()
  -- A copy, because an edit resets the watch's counts while the list is open.
  search = vim.tbl_extend('force', search, {})
  local counts = search.counts
  if not counts then
    return
  elseif counts.failure then
    return message.failure(counts.failure)
  elseif not counts.spellings[1] then
    return message.warn('no match for ' .. search.text)
  end
  vim.ui.select(counts.spellings, {
    prompt = 'Keep only a shown spelling, or add a hidden one:',
    format_item = function(spelling)
      return (row.join(summary.spelling_row(search, spelling)))
    end,
  }, function(choice)
    if not choice then
      return
    end
    local texts, is_added = {}, not spellings.is_shown(search, choice)
    for _, spelling in ipairs(counts.spellings) do
      local is_kept = spelling.text == choice.text or (is_added and spellings.is_shown(search, spelling))
      texts[#texts + 1] = is_kept and spelling.text or nil
    end
    state.filter = { spellings = texts }
    -- Clears the list from the screen, so that the message needs no hit-enter prompt.
    vim.cmd.redraw()
    M.step(0)
  end)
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
        watch_for(pattern, {}, show)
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
    if pattern ~= '' then
      state.pattern, state.filter = pattern, {}
    end
    M.step(1)
  elseif was_highlighted and state.pattern then
    watch_for(state.pattern, state.filter)
  else
    M.clear()
  end
end

return M
