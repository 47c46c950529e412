--- Formats an item as a list row: chunks of text, each with its highlight group.
local text = require('nearmiss.text')

local M = {}

---@alias nearmiss.Chunk [string, string?]

--- `item.text` from the byte offset `from` on, split at its highlights.
---@param chunks nearmiss.Chunk[]
---@param item nearmiss.Item
---@param from integer
---@param dim_until? integer
local function add_text(chunks, item, from, dim_until)
  local line = text.printable(item.text)
  ---@param to integer
  ---@param group? string
  local function add(to, group)
    if to > from then
      chunks[#chunks + 1] = { line:sub(from + 1, to), group }
      from = to
    end
  end
  ---@param to integer
  local function add_plain(to)
    add(math.min(to, dim_until or 0), 'NearmissDim')
    add(to)
  end
  for _, span in ipairs(item.highlights) do
    add_plain(span[1])
    add(span[2], 'NearmissMatch')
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

--- Where an item is, within `width` cells.
---@param item nearmiss.Item
---@param width integer
---@param in_one_buffer? boolean
---@return string path
---@return string line
function M.location(item, width, in_one_buffer)
  local line = item.range and tostring(item.range.start.line + 1) or ''
  if in_one_buffer then
    return '', line
  end
  return text.tail(text.printable(item.place.label), math.max(width - #line - 1, 2)), ':' .. line
end

---@class nearmiss.Columns
---@field width integer of the whole row
---@field location integer the width that a location is truncated to
---@field align? integer what a hit's location, or a symbol's name, is padded to
---@field in_one_buffer? boolean
---@field hide_zero_cost? boolean exact hits are never listed with others, so they need no cost column

---@param cost integer
---@return nearmiss.Chunk
function M.cost(cost)
  return { ('~%d '):format(cost), cost == 0 and 'NearmissExact' or 'NearmissCost' }
end

---@param item nearmiss.Item
---@param columns nearmiss.Columns
---@return nearmiss.Chunk[]
function M.chunks(item, columns)
  ---@type nearmiss.Chunk[]
  local chunks = {}
  if not item.range then
    local shown = text.tail(text.printable(item.text), columns.width)
    local is_cut = shown ~= text.printable(item.text)
    chunks[1] = is_cut and { '…', 'NearmissDim' } or nil
    add_text(chunks, item, is_cut and #item.text - (#shown - #'…') or 0, #(item.text:match('^.*/') or ''))
    return chunks
  end
  local path, line = M.location(item, columns.location, columns.in_one_buffer)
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
  chunks = { { path, 'NearmissPath' }, { line .. gap(used), 'NearmissDim' } }
  if item.cost ~= 0 or not columns.hide_zero_cost then
    table.insert(chunks, 1, M.cost(assert(item.cost)))
  end
  add_line(chunks, item, columns.width - M.width(chunks))
  return chunks
end

--- The columns that line up `items` in `width` cells.
---@param items nearmiss.Item[]
---@param width integer
---@param in_one_buffer boolean
---@return nearmiss.Columns
function M.columns(items, width, in_one_buffer)
  local most, widest = math.floor(width * 0.4), 0
  for _, item in ipairs(items) do
    local first = item.kind and item.text .. (item.container and ' ' .. item.container or '')
      or table.concat({ M.location(item, most, in_one_buffer) })
    widest = math.max(widest, vim.api.nvim_strwidth(text.printable(first)))
  end
  return { width = width, location = most, align = math.min(widest, most), in_one_buffer = in_one_buffer }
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

--- Chunks as one string, and the byte range of each that has a group.
---@param chunks nearmiss.Chunk[]
---@return string
---@return [nearmiss.Span, string][]
function M.join(chunks)
  local line, ranges = '', {}
  for _, chunk in ipairs(chunks) do
    if chunk[2] and chunk[1] ~= '' then
      ranges[#ranges + 1] = { { #line, #line + #chunk[1] }, chunk[2] }
    end
    line = line .. chunk[1]
  end
  return line, ranges
end

return M
