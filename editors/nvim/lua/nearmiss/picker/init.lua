--- The picker's state: the search, its results and the selection.
local Chooser = require('nearmiss.picker.chooser')
local History = require('nearmiss.picker.history')
local Timers = require('nearmiss.picker.timers')
local actions = require('nearmiss.picker.actions')
local config = require('nearmiss.config')
local git = require('nearmiss.git')
local highlights = require('nearmiss.highlights')
local icons = require('nearmiss.icons')
local layout = require('nearmiss.picker.layout')
local message = require('nearmiss.message')
local preview = require('nearmiss.picker.preview')
local sources = require('nearmiss.sources')
local spellings = require('nearmiss.spellings')
local view = require('nearmiss.picker.view')

---@class nearmiss.Picker
---@field search nearmiss.Search
---@field results nearmiss.Results always those of the current search
---@field budget? integer of the last finished search
---@field panes nearmiss.Panes
---@field panel? { name: string, rows: nearmiss.Chunk[][], top: integer } shown in place of the items
---@field chooser? nearmiss.Chooser shown in place of the items
---@field selected integer
---@field top integer the first item on screen
---@field marked table<nearmiss.Item, true?>
---@field history nearmiss.History
---@field server? nearmiss.Server of the last search
---@field icons? nearmiss.Icons
---@field git? nearmiss.GitMarks
---@field private origin integer the window to return to
---@field private closed boolean
---@field private is_leaving? boolean nothing may draw any more
---@field private cancel fun()
---@field private cancel_count? fun() set once the spellings are requested
---@field private waiting { run: fun(), needs_all?: boolean }[]
---@field private previewed? nearmiss.Item|false
---@field private timers nearmiss.Timers
---@field private autocommands integer
local Picker = {}
Picker.__index = Picker

--- The old list stays on screen this long while new results load, so that typing does not flicker.
local REDRAW_DELAY_MS = 80
--- The preview is the expensive part of a redraw, so it is debounced.
local PREVIEW_MS = 25
local RETRY_MS = 300
--- How long an action may block typeahead while it waits for results.
local BLOCK_MS = 1000

--- The last picker may still be open.
---@type { last?: nearmiss.Picker, after_insert?: fun() }
local state = {}

---@return nearmiss.Item?
function Picker:item()
  return self.results.items[self.selected]
end

function Picker:draw()
  if self.is_leaving then
    return
  end
  local height = vim.api.nvim_win_get_height(self.panes.list.win)
  self.selected = math.max(math.min(self.selected, #self.results.items), 1)
  self.top = math.max(math.min(self.top, self.selected), self.selected - height + 1)
  self.timers:cancel('redraw')
  view.draw(self)
  if self.previewed ~= (self:item() or false) then
    self.previewed = self:item() or false
    self.timers:start('preview', PREVIEW_MS, function()
      preview.show(self.panes.preview, self:item())
    end)
  end
end

---@private
function Picker:cancel_requests()
  self.cancel()
  if self.cancel_count then
    self.cancel_count()
    self.cancel_count = nil
  end
end

---@private
function Picker:count_spellings()
  if not self.search.counts and not self.cancel_count then
    self.cancel_count = spellings.count(self.search, function()
      self:draw()
      self:run_waiting()
    end)
  end
end

---@private
---@param select? integer the item to select once it has arrived
function Picker:refresh(select)
  self:cancel_requests()
  self.timers:cancel('retry')
  self.results, self.waiting, self.panel = { items = {}, skipped = {}, done = false }, {}, nil
  self.selected, self.top, self.marked, self.chooser = 1, 1, {}, nil
  self.timers:start('redraw', REDRAW_DELAY_MS, function()
    self:draw()
  end)
  self.server = sources.server(self.search)
  if self.server then
    self.server:listen(function()
      self:draw()
    end)
  end
  self.cancel = sources.stream(self.search, function(results)
    if select and (results.done or results.items[select]) then
      self.selected, select = select, nil
    end
    self:set_results(results)
  end)
end

---@private
---@param results nearmiss.Results
function Picker:set_results(results)
  self.results = results
  if results.done then
    self.budget = results.budget
  end
  if results.indexing and not next(self.marked) then
    self.timers:start('retry', RETRY_MS, function()
      self.cancel = sources.collect(self.search, function(updated)
        -- Marks belong to the items that they were put on.
        if not next(self.marked) then
          self:set_results(updated)
        end
      end)
    end)
  end
  self:draw()
  if spellings.should_count(self.search, results) then
    self:count_spellings()
  end
  self:run_waiting()
end

---@private
function Picker:run_waiting()
  local first, is_counting = self.waiting[1], self.chooser and not self.search.counts
  if first and not is_counting and (self.results.done or (self:item() and not first.needs_all)) then
    table.remove(self.waiting, 1)
    first.run()
    self:run_waiting()
  end
end

--- Runs `run` on the results for the current prompt, never on stale ones. More typing cancels it.
---@param run fun()
---@param needs_all? boolean the first items are not enough
function Picker:when_ready(run, needs_all)
  self.waiting[#self.waiting + 1] = { run = run, needs_all = needs_all }
  self:run_waiting()
  vim.wait(BLOCK_MS, function()
    return #self.waiting == 0
  end)
end

--- Searches again if the prompt has changed.
---@private
function Picker:read_prompt()
  local buf = self.panes.prompt.buf
  local lines = vim.api.nvim_buf_get_lines(buf, 0, -1, false)
  local typed = lines[1] or ''
  if #lines > 1 or typed:find('[\r\n]') then
    return self:set_prompt(sources.pasted(self.search, lines))
  end
  -- Or `:quit` would refuse to close the prompt.
  vim.bo[buf].modified = false
  if typed ~= self.search.text then
    self.search.text = typed
    sources.reset_spellings(self.search)
    self:refresh()
  end
end

---@param typed string
function Picker:set_prompt(typed)
  vim.api.nvim_buf_set_lines(self.panes.prompt.buf, 0, -1, false, { typed })
  vim.api.nvim_win_set_cursor(self.panes.prompt.win, { 1, #typed })
  self:read_prompt()
end

---@param field string a query option
---@param value any
function Picker:set(field, value)
  if sources.by_name[self.search.source].is_text then
    self.search.query[field] = value
    sources.reset_spellings(self.search)
    self:refresh()
  end
end

--- Keys that are waiting for results apply to the filtered ones.
---@param filter nearmiss.Filter
function Picker:set_filter(filter)
  local waiting = self.waiting
  self.search.filter = filter
  self:refresh()
  self.waiting = waiting
end

function Picker:toggle_chooser()
  self.chooser, self.panel = not self.chooser and Chooser.new(self.search) or nil, nil
  self:count_spellings()
  self:draw()
end

--- A single step wraps around the ends; a longer one stops there.
---@param steps integer
function Picker:move(steps)
  local panel, count = self.panel, #self.results.items
  if self.chooser then
    self.chooser:move(steps)
  elseif panel then
    panel.top = math.max(math.min(panel.top + steps, #panel.rows), 1)
  elseif math.abs(steps) == 1 and count > 0 then
    self.selected = (self.selected + steps - 1) % count + 1
  else
    self.selected = self.selected + steps
  end
  self:draw()
end

---@param name string
---@param rows nearmiss.Chunk[][]
function Picker:toggle_panel(name, rows)
  self.chooser = nil
  self.panel = not (self.panel and self.panel.name == name) and { name = name, rows = rows, top = 1 } or nil
  self:draw()
end

--- Cancels the pending requests, timers and actions.
---@private
function Picker:cancel_pending()
  self.waiting, self.is_leaving = {}, true
  self:cancel_requests()
  self.timers:cancel_all()
end

function Picker:close()
  if self.closed then
    return
  end
  self.closed = true
  self:cancel_pending()
  self.history:add(self.search.text)
  vim.api.nvim_del_augroup_by_id(self.autocommands)
  if vim.api.nvim_get_current_win() == self.panes.prompt.win and vim.api.nvim_win_is_valid(self.origin) then
    vim.api.nvim_set_current_win(self.origin)
  end
  layout.close(self.panes)
end

--- Closes the picker, then calls `after`. Leaving Insert mode moves the cursor, so that has to happen in the prompt.
---@param after fun()
function Picker:leave(after)
  self:cancel_pending()
  state.after_insert = function()
    self:close()
    after()
  end
  local keys = [[<C-\><C-n><Cmd>lua require('nearmiss.picker').finish_leaving()<CR>]]
  vim.api.nvim_feedkeys(vim.keycode(keys), 'in', false)
end

---@private
function Picker:map_keys()
  local buf = self.panes.prompt.buf
  -- In a prompt buffer CTRL-W would start a window command.
  vim.keymap.set('i', '<C-w>', '<C-S-w>', { buffer = buf })
  for key, name in pairs(config.current.keys) do
    local action = actions.by_name[name or '']
    if action then
      vim.keymap.set({ 'i', 'n' }, key, function()
        -- TextChangedI does not fire while more keys are waiting.
        self:read_prompt()
        action.run(self)
      end, { buffer = buf, nowait = true, desc = action.help })
    elseif name then
      message.error(('keys: %s has the unknown action "%s"'):format(key, name))
    end
  end
end

---@private
function Picker:listen()
  local group, buf = self.autocommands, self.panes.prompt.buf
  vim.api.nvim_create_autocmd({ 'TextChanged', 'TextChangedI', 'TextChangedP' }, {
    group = group,
    buffer = buf,
    callback = function()
      self:read_prompt()
    end,
  })
  vim.api.nvim_create_autocmd('VimResized', {
    group = group,
    callback = function()
      layout.resize(self.panes, config.current.preview)
      self.previewed = nil
      self:draw()
    end,
  })
  local function close()
    -- Windows cannot be closed from inside these events, and until they are, nothing may draw in them.
    self:cancel_pending()
    vim.schedule(function()
      self:close()
    end)
  end
  vim.api.nvim_create_autocmd({ 'WinLeave', 'BufLeave' }, { group = group, buffer = buf, callback = close })
  for _, pane in pairs(self.panes) do
    vim.api.nvim_create_autocmd('WinClosed', { group = group, pattern = tostring(pane.win), callback = close })
  end
end

---@param search nearmiss.Search
---@param select? integer
function Picker.start(search, select)
  local server, failure = sources.server(search)
  if not server then
    return message.failure(assert(failure))
  elseif search.source ~= 'buffer' then
    server:warm_up()
  end
  highlights.define()
  local self = setmetatable({ search = search, closed = false, timers = Timers.new() }, Picker)
  self.history, self.icons = History.new(search.source), icons.provider()
  self.cancel = function() end
  self.origin = vim.api.nvim_get_current_win()
  self.autocommands = vim.api.nvim_create_augroup('nearmiss.picker', {})
  self.panes = layout.open(config.current.preview)
  state.last, search.counts = self, nil
  vim.api.nvim_buf_set_lines(self.panes.prompt.buf, 0, -1, false, { search.text })
  vim.bo[self.panes.prompt.buf].modified = false
  self:map_keys()
  self:listen()
  self:refresh(select)
  self:draw()
  vim.cmd('startinsert!')
  if search.source == 'files' then
    git.status(search.root, function(marks)
      self.git = marks
      self:draw()
    end)
  end
end

local M = {}

---@return boolean whether a picker can open here
local function prepare_to_open()
  if vim.fn.win_gettype() == 'command' then
    message.error('the picker cannot open from the command-line window')
    return false
  end
  if state.last then
    state.last:close()
  end
  return true
end

---@param source nearmiss.SourceName
---@param opts nearmiss.Opts
---@param replace? nearmiss.ReplaceOpts
function M.open(source, opts, replace)
  if prepare_to_open() then
    local search = sources.new_search(source, opts)
    search.replace = replace
    Picker.start(search)
  end
end

function M.resume()
  if not prepare_to_open() then
    return
  end
  local last = state.last
  if last then
    Picker.start(last.search, last.selected)
  else
    message.warn('there is no picker to resume')
  end
end

--- The second half of `Picker:leave`.
function M.finish_leaving()
  local after = state.after_insert
  state.after_insert = nil
  if after then
    after()
  end
end

return M
