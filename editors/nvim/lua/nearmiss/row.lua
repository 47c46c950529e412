--- Formats an item as a list row: chunks of text, each with its highlight group.
local lone_cr = require('nearmiss.lone_cr')
local sources = require('nearmiss.sources')
local text = require('nearmiss.text')

local M = {}

--- A text, its group, and a group on top of that.
---@alias nearmiss.Chunk [string, string?, string?]
---@alias nearmiss.Label fun(place: nearmiss.Place): string

--- `item.text` from the byte offset `from` on, split at its highlights.
---@param chunks nearmiss.Chunk[]
---@param item nearmiss.Item
---@param from integer
---@param dim_until? integer
local function add_text(chunks, item, from, dim_until)
  local line = text.printable(item.text)
  ---@param to integer
  ---@param group? string
  ---@param on_top? string
  local function add(to, group, on_top)
    if to > from then
      chunks[#chunks + 1] = { line:sub(from + 1, to), group, on_top }
      from = to
    end
  end
  ---@param to integer
  local function add_plain(to)
    add(math.min(to, dim_until or 0), 'NearmissDim')
    add(to)
  end
  -- Nearly all of a snippet's row is the match, so only what differs stands out.
  local match_group = not item.similarity and 'NearmissMatch' or nil
  for _, span in ipairs(item.highlights) do
    add_plain(span[1])
    for _, edit in ipairs(item.edits or {}) do
      if span[1] <= edit[1] and edit[2] <= span[2] then
        local first, last, group = text.edit_mark(line, edit[1], edit[2], span[2])
        add(first, match_group)
        add(last, match_group, group)
      end
    end
    add(span[2], match_group)
  end
  add_plain(#line)
end

--- The match that a jump goes to, as far as the preview text tells.
---@param item nearmiss.Item
---@return nearmiss.Span
function M.focus(item)
  local spans = item.spans or {}
  if #spans == #item.highlights then
    for index, span in ipairs(spans) do
      if span.range == item.range then
        return item.highlights[index] --[[@as nearmiss.Span]]
      end
    end
  end
  return (item.highlights[1] or { 0, 0 }) --[[@as nearmiss.Span]]
end

--- Leaves out the indent, and as much more as it takes to bring the match within `width` cells.
---@param chunks nearmiss.Chunk[]
---@param item nearmiss.Item
---@param width integer
local function add_line(chunks, item, width)
  local line, focus = text.printable(item.text), M.focus(item)
  local from, is_cut = #line:match('^ *'), item.range and item.range.start.character > focus[1]
  if from < focus[1] and vim.api.nvim_strwidth(line:sub(from + 1, focus[2])) > width then
    local room = width - vim.api.nvim_strwidth(line:sub(focus[1] + 1, focus[2]))
    local before = line:sub(from + 1, focus[1])
    local kept = text.tail(before, math.max(math.floor(room / 2), 1))
    if kept ~= before then
      from, is_cut = focus[1] - (#kept - #'…'), true
    end
  end
  chunks[#chunks + 1] = is_cut and { '…', 'NearmissDim' } or nil
  add_text(chunks, item, from)
end

---@class nearmiss.Columns
---@field width integer of the whole row
---@field location integer the width that a location is truncated to
---@field align? integer what a hit's location, or a symbol's name, is padded to
---@field in_one_buffer? boolean
---@field hide_zero_cost? boolean exact hits are never listed with others, so they need no cost column
---@field icons? nearmiss.Icons
---@field git? nearmiss.GitMarks
---@field label? nearmiss.Label replaces the path from the root

---@param item nearmiss.Item
---@param columns nearmiss.Columns
---@return string
local function label_of(item, columns)
  return columns.label and columns.label(item.place) or item.place.label
end

--- Where an item is, within the width of the location column.
---@param item nearmiss.Item
---@param columns nearmiss.Columns
---@return string path
---@return string line
local function location(item, columns)
  local range = lone_cr.correct(item).range
  local line = range and tostring(range.start.line + 1) or ''
  local label = columns.in_one_buffer and '' or text.printable(label_of(item, columns))
  return text.tail(label, math.max(columns.location - #line - 1, 2)), label == '' and line or ':' .. line
end

---@param item nearmiss.Item
---@param columns nearmiss.Columns
---@return nearmiss.Chunk?
local function icon(item, columns)
  return columns.icons and not columns.in_one_buffer and columns.icons(item.place.label) or nil
end

---@param item nearmiss.Item
---@param columns nearmiss.Columns
---@return nearmiss.Chunk[]
local function file_row(item, columns)
  ---@type nearmiss.Chunk[]
  local chunks = {}
  chunks[1] = columns.git and next(columns.git) and (columns.git[item.place.path or ''] or { '  ' }) or nil
  chunks[#chunks + 1] = icon(item, columns)
  local label = label_of(item, columns)
  if label ~= item.text then
    item = { place = item.place, text = label, highlights = {} }
  end
  local shown = text.tail(text.printable(label), columns.width - M.width(chunks))
  local is_cut = shown ~= text.printable(label)
  chunks[#chunks + 1] = is_cut and { '…', 'NearmissDim' } or nil
  add_text(chunks, item, is_cut and #label - (#shown - #'…') or 0, #(label:match('^.*/') or ''))
  return chunks
end

---@param cost integer
---@param similarity? integer shown in its place
---@return nearmiss.Chunk
function M.cost(cost, similarity)
  return {
    similarity and ('%3d%% '):format(similarity) or ('~%d '):format(cost),
    cost == 0 and 'NearmissExact' or 'NearmissCost',
  }
end

---@param item nearmiss.Item
---@param columns nearmiss.Columns
---@return nearmiss.Chunk[]
function M.chunks(item, columns)
  if item.is_file then
    return file_row(item, columns)
  end
  ---@type nearmiss.Chunk[]
  local chunks = {}
  local path, line = location(item, columns)
  ---@param used integer
  ---@return string
  local function gap(used)
    return (' '):rep(math.max((columns.align or 0) - used, 0) + 2)
  end
  if item.kind then
    local container = item.container and ' ' .. text.printable(item.container) or ''
    chunks[1] = { ('%-10s '):format(item.kind), 'NearmissKind' }
    add_text(chunks, item, 0)
    local padding = gap(vim.api.nvim_strwidth(text.printable(item.text) .. container))
    return vim.list_extend(
      chunks,
      { { container .. padding, 'NearmissDim' }, { path, 'NearmissPath' }, { line, 'NearmissDim' } }
    )
  end
  local used = vim.api.nvim_strwidth(path) + #line
  chunks[1] = (item.cost ~= 0 or not columns.hide_zero_cost) and M.cost(assert(item.cost), item.similarity) or nil
  chunks[#chunks + 1] = icon(item, columns)
  vim.list_extend(chunks, { { path, 'NearmissPath' }, { line .. gap(used), 'NearmissDim' } })
  add_line(chunks, item, columns.width - M.width(chunks))
  return chunks
end

--- Sets `columns.align` so that it lines up `items`.
---@param columns nearmiss.Columns
---@param items nearmiss.Item[]
function M.align(columns, items)
  local widest = 0
  for _, item in ipairs(items) do
    local first = item.kind and item.text .. (item.container and ' ' .. item.container or '')
      or table.concat({ location(item, columns) })
    widest = math.max(widest, vim.api.nvim_strwidth(text.printable(first)))
  end
  columns.align = math.min(widest, columns.location)
end

--- The columns of a search's rows in `width` cells.
---@param search nearmiss.Search
---@param width integer
---@param icons? nearmiss.Icons
---@param git? nearmiss.GitMarks
---@return nearmiss.Columns
function M.columns(search, width, icons, git)
  return {
    width = width,
    location = math.floor(width * 0.4),
    in_one_buffer = search.source == 'buffer',
    hide_zero_cost = sources.shows_closest(search),
    icons = icons,
    git = git,
  }
end

---@param chunks nearmiss.Chunk[]
---@return integer cells
function M.width(chunks)
  return vim.api.nvim_strwidth((M.join(chunks)))
end

--- The groups that are not empty, with `separator` between them.
---@param groups nearmiss.Chunk[][]
---@param separator string
---@return nearmiss.Chunk[]
function M.concat(groups, separator)
  local chunks = {}
  for _, group in ipairs(groups) do
    chunks[#chunks + 1] = chunks[1] and group[1] and { separator, 'NearmissDim' } or nil
    vim.list_extend(chunks, group)
  end
  return chunks
end

--- The start of `chunks` that fits in `width` cells.
---@param chunks nearmiss.Chunk[]
---@param width integer
---@return nearmiss.Chunk[]
function M.truncate(chunks, width)
  local kept = {}
  for _, chunk in ipairs(chunks) do
    local start = text.head(chunk[1], width)
    kept[#kept + 1] = start ~= '' and { start, chunk[2] } or nil
    if start ~= chunk[1] then
      break
    end
    width = width - vim.api.nvim_strwidth(start)
  end
  return kept
end

--- Chunks as one string, and the byte range of each run of a group. The groups on top come last.
---@param chunks nearmiss.Chunk[]
---@return string
---@return [nearmiss.Span, string][]
function M.join(chunks)
  ---@type string, [nearmiss.Span, string][], [nearmiss.Span, string][]
  local line, ranges, on_top = '', {}, {}
  for _, chunk in ipairs(chunks) do
    local last, to = ranges[#ranges], #line + #chunk[1]
    if last and last[2] == chunk[2] and last[1][2] == #line then
      last[1][2] = to
    elseif chunk[2] and to > #line then
      ranges[#ranges + 1] = { { #line, to }, chunk[2] }
    end
    on_top[#on_top + 1] = chunk[3] and { { #line, to }, chunk[3] }
    line = line .. chunk[1]
  end
  return line, vim.list_extend(ranges, on_top)
end

return M
