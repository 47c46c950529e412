local M = {}

--- Replaces each byte of `bytes` with `?`, except those of a valid first character.
---@param bytes string a byte over 127, and the continuation bytes after it
---@return string?
local function replace_invalid(bytes)
  local first, second = bytes:byte(1), bytes:byte(2) or 0
  local length = first < 0xC2 and 0 or first < 0xE0 and 2 or first < 0xF0 and 3 or first < 0xF5 and 4 or 0
  local overlong = (first == 0xE0 and second < 0xA0) or (first == 0xF0 and second < 0x90)
  local not_scalar = (first == 0xED and second > 0x9F) or (first == 0xF4 and second > 0x8F)
  if overlong or not_scalar or #bytes < length then
    length = 0
  end
  return #bytes > length and bytes:sub(1, length) .. ('?'):rep(#bytes - length) or nil
end

--- `text` as valid UTF-8, which JSON needs, with every byte at its old offset.
---@param text string
---@return string
function M.valid(text)
  return (text:gsub('[\128-\255][\128-\191]*', replace_invalid))
end

--- `text` with control characters replaced by spaces, with every byte at its old offset.
---@param text string
---@return string
function M.printable(text)
  return (text:gsub('[%z\1-\31\127]', ' '))
end

--- The start of `text` that fits in `width` cells.
---@param text string
---@param width integer
---@return string
function M.head(text, width)
  if vim.api.nvim_strwidth(text) <= width then
    return text
  end
  local room = width - vim.api.nvim_strwidth('…')
  text = vim.fn.slice(text, 0, math.max(room, 0))
  while text ~= '' and vim.api.nvim_strwidth(text) > room do
    text = vim.fn.slice(text, 0, -1)
  end
  return room >= 0 and text .. '…' or ''
end

--- The end of `text` that fits in `width` cells.
---@param text string
---@param width integer
---@return string
function M.tail(text, width)
  if vim.api.nvim_strwidth(text) <= width then
    return text
  end
  text = vim.fn.slice(text, -width)
  while text ~= '' and vim.api.nvim_strwidth(text) >= width do
    text = vim.fn.slice(text, 1)
  end
  return '…' .. text
end

--- The selection's first line that is not blank: a match lies within one line.
---@param from string a mark
---@param to string
---@param mode string
---@return string
function M.selection(from, to, mode)
  for _, line in ipairs(vim.fn.getregion(vim.fn.getpos(from), vim.fn.getpos(to), { type = mode })) do
    if line:find('%S') then
      return vim.trim(line)
    end
  end
  return ''
end

--- The selection, which this ends, or else the word under the cursor.
---@return string
function M.at_cursor()
  local mode = vim.fn.mode()
  if not mode:find('^[vV\22]') then
    return vim.fn.expand('<cword>') --[[@as string]]
  end
  local text = M.selection('v', '.', mode)
  vim.cmd('normal! \27')
  return text
end

return M
