--- The lines of a replacement's preview.
local message = require('nearmiss.message')
local plans = require('nearmiss.replace.plan')
local row = require('nearmiss.row')
local sources = require('nearmiss.sources')
local text = require('nearmiss.text')

local M = {}

---@class nearmiss.PreviewRow
---@field chunks fun(): nearmiss.Chunk[]
---@field ticks? { ticked: boolean }[] the spellings or changes that ticking the row ticks
---@field is_heading? boolean
---@field file? nearmiss.PlannedFile
---@field range? lsp.Range

local BYTES_BEFORE, BYTES_AFTER = 50, 120
local WORD_CELLS = 40
local CONFIRMED_SPELLINGS = 10

---@param raw string
---@return string
local function shown(raw)
  return text.printable((text.valid(raw):gsub('\r?\n', '⏎')))
end

---@param count integer
---@return string
function M.matches(count)
  return count == 1 and '1 match' or count .. ' matches'
end

---@param ticks { ticked: boolean }[]
---@return nearmiss.Chunk
local function box(ticks)
  local count = 0
  for _, tick in ipairs(ticks) do
    count = count + (tick.ticked and 1 or 0)
  end
  return { count == 0 and '[ ] ' or count == #ticks and '[x] ' or '[-] ', 'NearmissPrompt' }
end

--- The match and its replacement are shown whole, and the rest of a long line is clipped.
---@param change nearmiss.Change
---@return nearmiss.Chunk[]
local function change_chunks(change)
  local from, to = change.range.start.character, change.range['end'].character
  local before = change.first_line:sub(math.max(from - BYTES_BEFORE, 0) + 1, from)
  local after = change.last_line:sub(to + 1, to + BYTES_AFTER)
  before = before:gsub('^[\128-\191]+', ''):gsub('^%s+', '')
  if from > BYTES_BEFORE then
    before = '…' .. before
  end
  if to + BYTES_AFTER < #change.last_line then
    after = after:gsub('[\192-\255][\128-\191]*$', '') .. '…'
  end
  local rest = not change.ticked and 'NearmissDim' or nil
  return {
    { '  ' },
    box({ change }),
    { ('%4d  '):format(change.range.start.line + 1), 'NearmissDim' },
    { shown(before), rest },
    { shown(change.old), change.ticked and 'NearmissOld' or 'NearmissMatch' },
    { change.ticked and '→' or '', 'NearmissDim' },
    { change.ticked and shown(change.new) or '', 'NearmissNew' },
    { shown(after), rest },
  }
end

---@param spelling nearmiss.PlannedSpelling
---@param cells integer
---@return nearmiss.Chunk[]
local function spelling_chunks(spelling, cells)
  local word, example = text.head(shown(spelling.text), WORD_CELLS), spelling.example or ''
  local note = spelling.changes == 0 and 'stays as it is'
    or example ~= '' and example ~= spelling.text and 'in ' .. text.head(shown(example), WORD_CELLS)
    or ''
  return {
    { '  ' },
    spelling.changes > 0 and box({ spelling }) or { '    ' },
    spelling.cost and row.cost(spelling.cost) or { '~? ', 'NearmissCost' },
    { word, 'NearmissMatch' },
    { ('%s %6d  '):format((' '):rep(cells - vim.api.nvim_strwidth(word)), spelling.count) },
    { note, 'NearmissDim' },
  }
end

--- "3 matches in 2 files", and the number of chosen matches of each spelling.
---@param plan nearmiss.Plan
---@return string
---@return table<nearmiss.PlannedSpelling, integer?>
local function totals(plan)
  local matches, files, counts = 0, 0, {}
  for _, file in ipairs(plan.files) do
    local chosen = plans.chosen(file)
    matches, files = matches + #chosen, files + (chosen[1] and 1 or 0)
    for _, change in ipairs(chosen) do
      counts[change.spelling] = (counts[change.spelling] or 0) + 1
    end
  end
  return ('%s in %s'):format(M.matches(matches), message.count(files, 'file')), counts
end

--- What the user confirms: each spelling with its count. It is nil if nothing is chosen.
---@param plan nearmiss.Plan
---@return string?
function M.question(plan)
  local total, counts = totals(plan)
  local named = {}
  for _, spelling in ipairs(plan.spellings) do
    named[#named + 1] = counts[spelling]
      and ('%s (%d)'):format(text.head(shown(spelling.text), WORD_CELLS), counts[spelling])
  end
  local more = #named - CONFIRMED_SPELLINGS
  local list = table.concat(vim.list_slice(named, 1, CONFIRMED_SPELLINGS), ', ')
  return named[1] and ('Replace %s: %s%s?'):format(total, list, more > 0 and (' and %d more'):format(more) or '')
end

---@param job nearmiss.Job
---@return nearmiss.Chunk[]
local function title(job)
  local options = sources.query(job.search).syntax .. (job.preserve_case and ' · preserve case' or '')
  return {
    { 'Replace ', 'NearmissTitle' },
    { text.head(shown(job.search.text), 2 * WORD_CELLS), 'NearmissMatch' },
    { ' with ', 'NearmissTitle' },
    job.replacement == '' and { 'nothing', 'NearmissWarning' } or { shown(job.replacement), 'NearmissMatch' },
    { '  ' .. options, 'NearmissDim' },
  }
end

--- The second row is the total. Only the changes of ticked spellings are listed.
---@param job nearmiss.Job
---@param plan nearmiss.Plan
---@param outcome? string shown in place of the total, once the plan is applied
---@return nearmiss.PreviewRow[]
function M.list(job, plan, outcome)
  ---@type nearmiss.PreviewRow[]
  local rows = {}
  ---@param chunks nearmiss.Chunk[]|fun(): nearmiss.Chunk[]
  ---@param ticks? { ticked: boolean }[]
  ---@param file? nearmiss.PlannedFile
  ---@param range? lsp.Range
  local function add(chunks, ticks, file, range)
    local get = type(chunks) == 'function' and chunks or function()
      return chunks
    end
    rows[#rows + 1] = { chunks = get, ticks = ticks, file = file, range = range }
  end
  add(title(job))
  add(function()
    return { { outcome or totals(plan) .. ' chosen', 'NearmissDim' } }
  end)
  for index, file in ipairs(plan.left_alone) do
    if index == 1 then
      add({})
      add({ { 'Left alone', 'NearmissWarning' } })
    end
    add({ { '  ' .. shown(file.place.label), 'NearmissPath' }, { ': ' .. shown(file.reason) } })
  end

  local cells, tickable = 0, {}
  for _, spelling in ipairs(plan.spellings) do
    cells = math.max(cells, math.min(vim.api.nvim_strwidth(shown(spelling.text)), WORD_CELLS))
    tickable[#tickable + 1] = spelling.changes > 0 and spelling or nil
  end
  if plan.spellings[1] then
    add({})
    add({ box(tickable), { 'Spellings', 'NearmissTitle' } }, tickable)
    rows[#rows].is_heading = true
  end
  for _, spelling in ipairs(plan.spellings) do
    add(spelling_chunks(spelling, cells), spelling.changes > 0 and { spelling } or nil)
  end

  for _, file in ipairs(plan.files) do
    local listed = vim.tbl_filter(function(change)
      return change.spelling.ticked
    end, file.changes)
    if listed[1] then
      add({})
      add(function()
        return { box(listed), { shown(file.place.label), 'NearmissTitle' } }
      end, listed, file, listed[1].range)
      rows[#rows].is_heading = true
    end
    for _, change in ipairs(listed) do
      add(function()
        return change_chunks(change)
      end, { change }, file, change.range)
    end
  end
  return rows
end

return M
