--- The part of a search that the telescope and snacks sources share.
local closest = require('nearmiss.closest')
local config = require('nearmiss.config')
local highlights = require('nearmiss.highlights')
local row = require('nearmiss.row')
local sources = require('nearmiss.sources')
local spellings = require('nearmiss.spellings')
local summary = require('nearmiss.summary')
local text = require('nearmiss.text')

local ERROR_CELLS = 50

---@class nearmiss.Adapter
---@field search nearmiss.Search
---@field title string
---@field on_title? fun(title: string) called when the hits arrive, and again with the counts
---@field private cancel_request fun()
---@field private choice? { pattern: string, cancel: fun() } a count that the user is waiting for
local Adapter = {}
Adapter.__index = Adapter

---@param source nearmiss.SourceName
---@param query? nearmiss.Query
---@param title? string
---@return nearmiss.Adapter
function Adapter.new(source, query, title)
  highlights.define()
  return setmetatable({
    search = sources.new_search(source, { query = query }),
    title = title or 'nearmiss: ' .. sources.by_name[source].title,
    cancel_request = function() end,
  }, Adapter)
end

---@param next_pattern? string the user still waits for the spellings of this one
function Adapter:cancel(next_pattern)
  self.cancel_request()
  if self.choice and self.choice.pattern ~= next_pattern then
    self.choice.cancel()
    self.choice = nil
  end
end

--- Errors and warnings go in the title too, because 'showmode' overwrites them on the command line.
---@private
---@param results nearmiss.Results
function Adapter:update_title(results)
  local heading = row.join(summary.heading(self.search, results.items[1]))
  local hint = row.join(summary.hint(self.search, config.keys('all')[1], config.keys('spellings')[1]))
  local parts = vim.list_extend({ heading ~= '' and heading or self.title }, sources.warnings(results))
  parts[#parts + 1] = results.failure and text.head(text.printable(results.failure.message), ERROR_CELLS)
  parts[#parts + 1] = hint ~= '' and hint or nil
  if self.on_title then
    self.on_title(table.concat(parts, ' · '))
  end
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
  local cancel = sources.collect(self.search, function(results)
    on_done(results)
    sources.echo_warnings(results)
    self:update_title(results)
    if spellings.should_count(self.search, results) then
      self.cancel_request = spellings.count(self.search, function()
        self:update_title(results)
      end)
    end
  end)
  self.cancel_request = cancel
  return cancel
end

---@param item nearmiss.Item
---@return nearmiss.Chunk[]
function Adapter:row(item)
  local search = self.search
  return row.chunks(item, {
    width = 100,
    location = 40,
    in_one_buffer = search.source == 'buffer',
    hide_zero_cost = closest.is_on(search.query, search.filter),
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
  local function finish()
    local counts = assert(search.counts)
    if counts.spellings[1] then
      self.search.filter.spellings = pattern == self.search.text and self.search.filter.spellings or nil
      self.search.text, self.search.counts = pattern, counts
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

return Adapter
