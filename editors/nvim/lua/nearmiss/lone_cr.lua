--- The server ends a line at a CR that no LF follows, and Neovim does not. This moves an item that was found in a file
--- to where it will be in the file's buffer. It reads the file, so it is left until the item is shown or opened.
local disk = require('nearmiss.disk')

local M = {}

local BLOCK_BYTES = 256 * 1024

--- Where each of the server's lines starts in the buffer.
---@alias nearmiss.LineStarts { lines: integer[], columns: integer[] }

---@type table<string, { stamp: string, starts?: nearmiss.LineStarts }?> by path
local known = setmetatable({}, { __mode = 'v' })

---@param file any
---@return boolean
local function may_have_one(file)
  for block in file:lines(BLOCK_BYTES) do
    block = vim.endswith(block, '\r') and block .. (file:read(1) or '\n') or block
    -- The plain search is much faster, and rules out most files.
    if block:find('\r', 1, true) and block:find('\r[^\n]') then
      return true
    end
  end
  return false
end

---@param path string
---@return nearmiss.LineStarts?
local function read_starts(path)
  local file = io.open(path, 'rb')
  if not file then
    return nil
  end
  local content = may_have_one(file) and file:seek('set', 0) and disk.decode(file:read('*a'))
  file:close()
  if not content or (not content:find('\n', 1, true) and vim.o.fileformats:find('mac')) then
    return nil
  end
  ---@type nearmiss.LineStarts, integer, integer
  local starts, line, line_start = { lines = { 0 }, columns = { 0 } }, 0, 1
  for ending, position in content:gmatch('([\r\n])()') do
    local after = position --[[@as integer]]
    if ending == '\n' then
      line, line_start = line + 1, after
    end
    if ending == '\n' or content:sub(after, after) ~= '\n' then
      starts.lines[#starts.lines + 1], starts.columns[#starts.columns + 1] = line, after - line_start
    end
  end
  return starts
end

--- Kept for as long as a search has the place, since checking each file once for each search is enough.
---@param place nearmiss.Place
---@return nearmiss.LineStarts?
local function starts_of(place)
  local path = assert(place.path)
  if not place.line_ends then
    local stamp = disk.stamp(path)
    local old = known[path]
    place.line_ends = old and old.stamp == stamp and old
      or { stamp = stamp, starts = stamp ~= '' and read_starts(path) or nil }
    known[path] = place.line_ends
  end
  return place.line_ends.starts
end

--- Corrects the item's positions, once, and returns it.
---@param item nearmiss.Item
---@return nearmiss.Item
function M.correct(item)
  local positions = item.uncorrected
  item.uncorrected = nil
  local starts = positions and starts_of(item.place)
  if not positions or not starts then
    return item
  end
  for _, position in ipairs(positions) do
    local line, column = starts.lines[position.line + 1], starts.columns[position.line + 1]
    if line and column then
      position.line, position.character = line, column + position.character
    end
  end
  return item
end

return M
