--- The part of a search that the telescope, snacks and fzf-lua sources share.
local Timers = require('nearmiss.picker.timers')
local closest = require('nearmiss.closest')
local config = require('nearmiss.config')
local git = require('nearmiss.git')
local highlights = require('nearmiss.highlights')
local icons = require('nearmiss.icons')
local row = require('nearmiss.row')
local sources = require('nearmiss.sources')
local spellings = require('nearmiss.spellings')
local summary = require('nearmiss.summary')
local text = require('nearmiss.text')

---@class nearmiss.Adapter
---@field search nearmiss.Search
---@field title string
---@field on_title? fun(title: string) called when the hits arrive, and again with the counts
---@field on_stale? fun() asks the picker to search again
---@field title_cells? fun(): integer? the room for it, while the picker is open
---@field private icons? nearmiss.Icons
---@field private git? nearmiss.GitMarks
---@field private git_listeners fun()[]
---@field private cancel_request fun()
---@field private choice? { pattern: string, cancel: fun() } a count that the user is waiting for
local Adapter = {}
Adapter.__index = Adapter

local RETRY_MS = 300

---@param source nearmiss.SourceName
---@param opts? nearmiss.Opts
---@param title? string
---@return nearmiss.Adapter
function Adapter.new(source, opts, title)
  highlights.define()
  local self = setmetatable({
    search = sources.new_search(source, opts or {}),
    title = title or 'nearmiss: ' .. sources.by_name[source].title,
    icons = icons.provider(),
    git = source ~= 'files' and {} or nil,
    git_listeners = {},
    cancel_request = function() end,
  }, Adapter)
  if not self.git then
    git.status(self.search.root, function(marks)
      self.git = marks
      for _, listener in ipairs(self.git_listeners) do
        listener()
      end
    end)
  end
  return self
end

--- Calls `run` once Git's marks are known, which only a list of files waits for.
---@param run fun()
function Adapter:after_git(run)
  if self.git then
    return run()
  end
  self.git_listeners[#self.git_listeners + 1] = run
end

--- Calls `redraw` if marks arrive after this.
---@param redraw fun()
function Adapter:on_git_marks(redraw)
  self.git_listeners[#self.git_listeners + 1] = function()
    if next(assert(self.git)) then
      redraw()
    end
  end
end

---@param next_pattern? string the user still waits for the spellings of this one
function Adapter:cancel(next_pattern)
  self.cancel_request()
  if self.choice and self.choice.pattern ~= next_pattern then
    self.choice.cancel()
    self.choice = nil
  end
end

--- Errors and warnings go in the title, because 'showmode' would overwrite them on the command line.
---@private
---@param results nearmiss.Results
---@param server? nearmiss.Server
function Adapter:update_title(results, server)
  local heading = row.join(summary.heading(self.search, results.items[1]))
  local hint = row.join(summary.hint(self.search, config.keys('all')[1], config.keys('spellings')[1]))
  local parts = vim.list_extend({ heading ~= '' and heading or self.title }, sources.warnings(results))
  local problem = results.failure and results.failure.message or server and server.stop_reason
  parts[#parts + 1] = problem and text.printable(problem)
  parts[#parts + 1] = results.done and not results.items[1] and not problem and sources.filter_note(self.search) or nil
  parts[#parts + 1] = sources.progress(server)
  parts[#parts + 1] = hint ~= '' and hint or nil
  -- Neovim 0.12 would cut off the start of a long title. A problem matters more than the heading.
  local room = self.title_cells and self.title_cells() or vim.o.columns
  if problem and vim.api.nvim_strwidth(table.concat(parts, ' · ')) > room then
    table.remove(parts, 1)
  end
  if self.on_title then
    self.on_title(text.head(table.concat(parts, ' · '), room))
  end
end

--- Asks again while the server is still reading symbols. A new list resets the picker's selection, so the picker gets
--- one only when its own is empty or the server is done.
---@private
---@param shown nearmiss.Results
function Adapter:wait_for_index(shown)
  local timers = Timers.new()
  self.cancel_request = function()
    timers:cancel_all()
  end
  timers:start('retry', RETRY_MS, function()
    self.cancel_request = sources.collect(self.search, function(results)
      if results.indexing and (shown.items[1] or not results.items[1]) then
        self:wait_for_index(shown)
      elseif self.on_stale then
        self.on_stale()
      end
    end)
  end)
end

--- Searches for `pattern` in place of the last one, and counts its spellings after `on_done`.
---@param pattern string
---@param on_done fun(results: nearmiss.Results)
---@return fun() cancel stops the search, but not the counting that follows it
function Adapter:run(pattern, on_done)
  self:cancel(pattern)
  if pattern ~= self.search.text then
    self.search.text = pattern
    sources.reset_spellings(self.search)
  end
  ---@type nearmiss.Results
  local last = { items = {}, skipped = {}, done = false }
  local server = sources.server(self.search)
  local function update_title()
    self:update_title(last, server)
  end
  if server then
    server:listen(update_title)
    -- So that it indexes while the user types.
    if not server.indexing and self.search.source ~= 'buffer' then
      server:warm_up()
    end
  end
  local cancel = sources.collect(self.search, function(results)
    last = results
    on_done(results)
    update_title()
    if results.indexing then
      self:wait_for_index(results)
    elseif spellings.should_count(self.search, results) then
      self.cancel_request = spellings.count(self.search, update_title)
    end
  end)
  self.cancel_request = cancel
  return cancel
end

---@param width integer of a row, in cells
---@return nearmiss.Columns
function Adapter:columns(width)
  return row.columns(self.search, width, self.icons, self.git)
end

--- Puts lines that are pasted into a prompt on one line, as a snippet.
---@param buf integer
function Adapter:join_pasted_lines(buf)
  ---@type string[]?
  local pasted
  local join = vim.schedule_wrap(function()
    local lines, win = pasted, vim.fn.bufwinid(buf)
    pasted = nil
    if lines and win ~= -1 then
      local prefix = vim.fn.prompt_getprompt(buf)
      local line = prefix
        .. sources.pasted(
          self.search,
          vim.tbl_map(function(each)
            return vim.startswith(each, prefix) and each:sub(#prefix + 1) or each
          end, lines)
        )
      -- Telescope reads the cursor's line as soon as the text changes.
      vim.api.nvim_win_set_cursor(win, { 1, 0 })
      vim.api.nvim_buf_set_lines(buf, 0, -1, false, { line })
      vim.api.nvim_win_set_cursor(win, { 1, #line })
    end
  end)
  -- The lines are read at once, because snacks joins them with spaces as soon as it can.
  vim.api.nvim_buf_attach(buf, false, {
    on_lines = function()
      if vim.api.nvim_buf_line_count(buf) > 1 then
        if not pasted then
          join()
        end
        pasted = vim.api.nvim_buf_get_lines(buf, 0, -1, false)
      end
    end,
  })
end

function Adapter:toggle_all()
  self.search.filter = closest.toggle_all(self.search.filter)
end

--- Calls `on_done` with the spellings of `pattern` once they are counted, unless it has none.
---@param pattern string
---@param on_done fun(spellings: nearmiss.Spelling[])
function Adapter:with_spellings(pattern, on_done)
  local search = vim.tbl_extend('force', self.search, { text = pattern }) --[[@as nearmiss.Search]]
  search.is_plain = pattern == self.search.text and search.is_plain or nil
  local function finish()
    local counts = assert(search.counts)
    if counts.spellings[1] then
      self.search.filter.spellings = pattern == self.search.text and self.search.filter.spellings or nil
      self.search.text, self.search.is_plain, self.search.counts = pattern, search.is_plain, counts
      on_done(counts.spellings)
    end
  end
  if search.counts and pattern == self.search.text then
    return finish()
  end
  if self.choice then
    self.choice.cancel()
  end
  self.choice = { pattern = pattern, cancel = spellings.count(search, finish) }
end

--- The prompt and the query that find the near copies of the selection, or else of the cursor's line.
---@param query? nearmiss.Query
---@return string
---@return nearmiss.Query
function Adapter.similar(query)
  local search = sources.new_search('search', sources.similar({ query = query }))
  return search.text, search.query
end

return Adapter
