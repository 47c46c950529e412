--- Describes what a search shows and hides, as highlighted chunks.
local row = require('nearmiss.row')
local sources = require('nearmiss.sources')
local spellings = require('nearmiss.spellings')
local text = require('nearmiss.text')

local M = {}

local WORD_CELLS = 30

---@param word string
---@return string
local function short(word)
  return text.head(text.printable(word), WORD_CELLS)
end

--- Whether the user typed in lower case and case is ignored, so that `Session` and `session` are one word.
---@param search nearmiss.Search
---@return boolean
local function is_caseless(search)
  local pattern = sources.prompt(search).pattern
  return sources.query(search).case ~= 'sensitive' and pattern == pattern:lower()
end

--- The spelling that the heading names, if the best hit is not exact.
---@param search nearmiss.Search
---@param best? nearmiss.Item
---@return string?
local function correction(search, best)
  if not best or (best.cost or 0) == 0 or not sources.shows_closest(search) then
    return nil
  end
  local focus = row.focus(best)
  local word = best.text:sub(focus[1] + 1, focus[2])
  local is_camel_case = word:find('%l%u') ~= nil
  return word ~= '' and (is_caseless(search) and not is_camel_case and word:lower() or word) or nil
end

--- "Showing session for sesion". It is empty for exact matches, and needs no counts.
---@param search nearmiss.Search
---@param best? nearmiss.Item the first hit
---@return nearmiss.Chunk[]
function M.heading(search, best)
  local chosen = search.filter.spellings
  local shown = chosen and table.concat(chosen, ', ') or correction(search, best)
  if shown then
    return {
      { 'Showing ', 'NearmissDim' },
      { short(shown), 'NearmissSpelling' },
      { ' for ' .. short(sources.prompt(search).pattern), 'NearmissDim' },
    }
  end
  return best and search.filter.all and sources.can_filter(search) and { { 'Showing all matches', 'NearmissDim' } }
    or {}
end

--- "also Session 40, permissions 12": as many of the spellings that the heading does not name as fit in `width`.
---@param search nearmiss.Search
---@param best? nearmiss.Item
---@param width integer
---@return nearmiss.Chunk[]
function M.others(search, best, width)
  local named, chunks = correction(search, best), {}
  for _, spelling in ipairs(named and search.counts and search.counts.spellings or {}) do
    local is_named = spelling.text == named or (is_caseless(search) and spelling.text:lower() == assert(named):lower())
    if not is_named and spellings.is_shown(search, spelling) then
      local entry = {
        { #chunks == 0 and 'also ' or ', ', 'NearmissDim' },
        { short(spelling.example ~= '' and spelling.example or spelling.text), 'NearmissMatch' },
        { ' ' .. spelling.count, 'NearmissDim' },
      }
      width = width - row.width(entry)
      if width < 0 then
        break
      end
      vim.list_extend(chunks, entry)
    end
  end
  return chunks
end

--- "<M-l> 584 more · <M-o> spellings": how many matches are hidden, and the way to them.
---@param search nearmiss.Search
---@param all_key? string
---@param spellings_key? string
---@return nearmiss.Chunk[]
function M.hint(search, all_key, spellings_key)
  local counts, hidden, hints = search.counts, spellings.hidden(search), {}
  if hidden > 0 or (counts and counts.truncated and not search.filter.all) then
    -- The spellings are counted cheapest first, so a truncated count may end before the first hidden one.
    local amount = hidden == 0 and 'possibly' or hidden .. (assert(counts).truncated and '+' or '')
    hints[1] = ('%s%s more'):format(all_key and all_key .. ' ' or '', amount)
  elseif search.filter.all and all_key and sources.can_filter(search) then
    hints[1] = all_key .. ' closest only'
  end
  if spellings_key and counts and #counts.spellings > 1 then
    hints[#hints + 1] = spellings_key .. ' spellings'
  end
  return hints[1] and { { table.concat(hints, ' · '), 'NearmissDim' } } or {}
end

--- One row in a list of spellings.
---@param search nearmiss.Search
---@param spelling nearmiss.Spelling
---@return nearmiss.Chunk[]
function M.spelling_row(search, spelling)
  local word, example = short(spelling.text), spelling.example
  local column = math.min(vim.api.nvim_strwidth(text.printable(sources.prompt(search).pattern)) + 4, WORD_CELLS)
  local padding = (' '):rep(math.max(column - vim.api.nvim_strwidth(word), 0))
  local state = spellings.is_shown(search, spelling) and 'shown ' or 'hidden'
  return {
    row.cost(spelling.cost),
    { word, 'NearmissMatch' },
    { ('%s %6d  '):format(padding, spelling.count) },
    { state .. (example ~= spelling.text and example ~= '' and '  in ' .. short(example) or ''), 'NearmissDim' },
  }
end

return M
