--- Reads files that are in no buffer.
local text = require('nearmiss.text')

local M = {}

local BYTE_ORDER_MARKS = { ['\255\254'] = 'utf-16le', ['\254\255'] = 'utf-16be' }

--- The first of 'fileencodings' in which `bytes`, which are not UTF-8, are valid.
---@param bytes string
---@return string
local function legacy_encoding(bytes)
  for encoding in vim.o.fileencodings:gmatch('[^,]+') do
    local decoded = not encoding:find('^u[ct][sf]') and encoding ~= 'default' and vim.iconv(bytes, encoding, 'utf-8')
    if decoded and vim.iconv(decoded, 'utf-8', encoding) == bytes then
      return encoding
    end
  end
  return 'latin1'
end

--- A file's text as Neovim would decode it, unless it is binary.
---@param bytes string
---@return string?
function M.decode(bytes)
  ---@type string?
  local encoding = BYTE_ORDER_MARKS[bytes:sub(1, 2)]
  if not encoding and bytes:sub(1, 8192):find('\0', 1, true) then
    return nil
  end
  encoding = encoding or text.valid(bytes) ~= bytes and legacy_encoding(bytes) or nil
  local decoded = encoding and vim.iconv(bytes, encoding, 'utf-8') or bytes
  return (decoded:gsub('^\239\187\191', ''))
end

--- A text that changes when the file does. It is empty for anything but a regular file.
---@param path string
---@return string
function M.stamp(path)
  local stat = vim.uv.fs_stat(path)
  return stat and stat.type == 'file' and ('%d %d %d'):format(stat.size, stat.mtime.sec, stat.mtime.nsec) or ''
end

---@param path string
---@return string? bytes
function M.read(path)
  local file = io.open(path, 'rb')
  if not file then
    return nil
  end
  local bytes = file:read('*a')
  file:close()
  return bytes
end

return M
