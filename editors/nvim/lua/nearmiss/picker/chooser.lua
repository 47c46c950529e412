--- The picker's list of spellings, shown in place of the hits.
local config = require('nearmiss.config')
local summary = require('nearmiss.summary')
local text = require('nearmiss.text')

---@class nearmiss.Chooser
---@field search nearmiss.Search
---@field selected integer
---@field top integer the first row on screen
---@field private marked table<string, true?>
local Chooser = {}
Chooser.__index = Chooser

---@param search nearmiss.Search
---@return nearmiss.Chooser
function Chooser.new(search)
  return setmetatable({ search = search, selected = 1, top = 1, marked = {} }, Chooser)
end

---@return nearmiss.Spelling[]
function Chooser:spellings()
  return self.search.counts and self.search.counts.spellings or {}
end

--- A single step wraps around the ends; a longer one stops there.
---@param steps integer
function Chooser:move(steps)
  local count, target = math.max(#self:spellings(), 1), self.selected + steps
  self.selected = math.abs(steps) == 1 and (target - 1) % count + 1 or math.max(math.min(target, count), 1)
end

function Chooser:toggle_mark()
  local spelling = self:spellings()[self.selected]
  if spelling then
    self.marked[spelling.text] = not self.marked[spelling.text] or nil
  end
end

--- The marked spellings, or else the selected one.
---@return nearmiss.Filter
function Chooser:filter()
  local texts, selected = {}, self:spellings()[self.selected]
  for _, spelling in ipairs(self:spellings()) do
    texts[#texts + 1] = self.marked[spelling.text] and spelling.text or nil
  end
  return selected and { spellings = texts[1] and texts or { selected.text } } or self.search.filter
end

--- Scrolls to the selection, and returns the rows on screen.
---@param height integer
---@return nearmiss.Chunk[][]
function Chooser:rows(height)
  local counts, rows = self.search.counts, {}
  if not counts then
    return { { { ' Counting…', 'NearmissDim' } } }
  elseif not counts.spellings[1] then
    local notice = counts.failure and counts.failure.message or 'No match.'
    return { { { ' ' .. text.printable(notice), 'NearmissDim' } } }
  end
  self.top = math.max(math.min(self.top, self.selected), self.selected - height + 1)
  for index, spelling in ipairs(vim.list_slice(counts.spellings, self.top, self.top + height - 1)) do
    local signs = (self.top + index - 1 == self.selected and '>' or ' ') .. (self.marked[spelling.text] and '+' or ' ')
    rows[index] = vim.list_extend({ { signs, 'NearmissPrompt' } }, summary.spelling_row(self.search, spelling))
  end
  return rows
end

---@return nearmiss.Chunk[]
function Chooser.hint()
  local hints = {}
  for _, action in ipairs({ { 'mark', 'mark' }, { 'open', 'show' }, { 'spellings', 'back' } }) do
    local key = config.keys(action[1])[1]
    hints[#hints + 1] = key and key .. ' ' .. action[2]
  end
  return { { table.concat(hints, ' · '), 'NearmissDim' } }
end

return Chooser
