--- Turns what the server found into the items of a list.
local Mirror = require('nearmiss.mirror')
local closest = require('nearmiss.closest')
local project = require('nearmiss.project')

local M = {}

---@alias nearmiss.Span [integer, integer] byte offsets, from 0

---@class nearmiss.Place
---@field label string
---@field path? string
---@field buf? integer for a buffer without a file
---@field searched_buf? integer the buffer that was searched, with or without a file
---@field line_ends? { stamp: string, starts?: nearmiss.LineStarts } once the file has been checked for lone CRs

--- A match. An edit with an empty range is a character that the text lacks.
---@alias nearmiss.Matched { range: lsp.Range, cost?: integer, edits?: { range: lsp.Range }[] }

---@class nearmiss.Item
---@field place nearmiss.Place
---@field text string the line or lines, the symbol's name or the file's label
---@field highlights nearmiss.Span[] offsets into `text`
---@field edits? nearmiss.Span[] offsets into `text`
---@field range? lsp.Range where to jump to
---@field spans? nearmiss.Matched[] the matches that are shown
---@field cost? integer
---@field similarity? integer a percentage, for a hit of a snippet
---@field is_multiline? boolean
---@field kind? string
---@field container? string
---@field is_file? boolean
---@field uncorrected? lsp.Position[] its positions, while they count a file's lines as the server does

---@alias nearmiss.PlaceOf fun(uri: string): nearmiss.Place

---@param root string
---@param uri string
---@return nearmiss.Place
local function locate(root, uri)
  local buf = Mirror.buffer_of(uri)
  if buf then
    local name = vim.api.nvim_buf_is_valid(buf) and vim.api.nvim_buf_get_name(buf) or ''
    return { buf = buf, label = name == '' and '[No Name]' or vim.fn.fnamemodify(name, ':~:.') }
  end
  local path = vim.uri_to_fname(uri)
  if vim.fn.has('win32') == 1 then
    path = path:gsub('\\', '/')
  end
  return { path = path, label = project.relative(root, path) or vim.fn.fnamemodify(path, ':~') }
end

--- A function that gives one place for each URI.
---@param root string
---@param mirror nearmiss.Mirror
---@return nearmiss.PlaceOf
function M.places(root, mirror)
  ---@type table<string, nearmiss.Place>
  local places = {}
  return function(uri)
    if not places[uri] then
      places[uri] = locate(root, uri)
      places[uri].searched_buf = mirror:buffer_at(uri)
    end
    return places[uri]
  end
end

---@param place nearmiss.Place
---@param owners nearmiss.Matched[]
---@return lsp.Position[]?
local function positions_on_disk(place, owners)
  if place.searched_buf or not place.path then
    return nil
  end
  local positions = {}
  for _, owner in ipairs(owners) do
    for _, part in ipairs(vim.list_extend({ owner }, owner.edits or {})) do
      vim.list_extend(positions, { part.range.start, part.range['end'] })
    end
  end
  return positions
end

--- Puts a preview on one line, with a single space for each line break and its indentation.
---@param preview { text: string, highlights: nearmiss.Span[], edits?: nearmiss.Span[] }
local function join_lines(preview)
  ---@type [integer, integer][] the offset after each space, and the bytes left out there
  local gaps = {}
  preview.text = preview.text:gsub('()[ \t]*[\r\n]%s*()', function(from, to)
    gaps[#gaps + 1] = { from, to - from - 1 } --[[@as [integer, integer] ]]
    return ' '
  end)
  ---@param offset integer
  ---@return integer
  local function moved(offset)
    local removed = 0
    for _, gap in ipairs(gaps) do
      removed = removed + math.max(math.min(offset - gap[1], gap[2]), 0)
    end
    return offset - removed
  end
  for _, span in ipairs(vim.list_extend(vim.list_slice(preview.highlights), preview.edits or {})) do
    span[1], span[2] = moved(span[1]), moved(span[2])
  end
end

--- Rounded down, so that only an exact copy has 100.
---@param cost integer
---@param length integer the characters of the snippet, without its white space
---@return integer
function M.similarity(cost, length)
  return math.max(math.floor(100 * (length - cost) / math.max(length, 1)), 0)
end

---@param hit any
---@param place_of nearmiss.PlaceOf
---@return nearmiss.Item
function M.hit(hit, place_of)
  closest.drop_expensive_spans(hit)
  local is_multiline = hit.range.start.line ~= hit.range['end'].line
  if is_multiline then
    join_lines(hit.preview)
  end
  local place, cheapest = place_of(hit.uri), hit.spans[1]
  for _, span in ipairs(hit.spans) do
    cheapest = span.cost < cheapest.cost and span or cheapest
  end
  return {
    place = place,
    text = hit.preview.text,
    highlights = hit.preview.highlights,
    edits = hit.preview.edits,
    is_multiline = is_multiline,
    range = (cheapest or hit).range,
    spans = hit.spans,
    cost = hit.cost,
    uncorrected = positions_on_disk(place, cheapest and hit.spans or { hit }),
  }
end

---@param symbol any
---@param place_of nearmiss.PlaceOf
---@return nearmiss.Item
function M.symbol(symbol, place_of)
  local place = place_of(symbol.location.uri)
  return {
    place = place,
    text = symbol.name,
    highlights = symbol.highlights,
    range = symbol.location.range,
    kind = tostring(vim.lsp.protocol.SymbolKind[symbol.kind] or 'symbol'):lower(),
    container = symbol.containerName,
    uncorrected = positions_on_disk(place, { symbol.location }),
  }
end

---@param path any
---@param place_of nearmiss.PlaceOf
---@return nearmiss.Item
function M.file(path, place_of)
  local place, highlights = place_of(path.uri), {}
  -- The server's label starts at a workspace folder, which need not be the root. For a buffer it is a URI.
  local shift = #place.label - #path.label
  for _, span in ipairs(place.path and path.highlights or {}) do
    highlights[#highlights + 1] = span[1] + shift >= 0 and { span[1] + shift, span[2] + shift } or nil
  end
  return { place = place, text = place.label, highlights = highlights, is_file = true }
end

return M
