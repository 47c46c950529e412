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

--- The part of `line` that shows an edit. For a missing character that is the next one in the match, or else the last.
---@param line string
---@param from integer
---@param to integer
---@param match_end integer
---@return integer from
---@return integer to
---@return string group
function M.edit_mark(line, from, to, match_end)
  if from < to then
    return from, to, 'NearmissEdit'
  elseif from < math.min(match_end, #line) then
    return from, from + 1 + vim.str_utf_end(line, from + 1), 'NearmissGap'
  end
  to = math.min(to, #line)
  return to > 0 and to - 1 + vim.str_utf_start(line, to) or 0, to, 'NearmissGap'
end

---@param from string a mark
---@param to string
---@param mode string
---@return string
function M.selection(from, to, mode)
  return vim.trim(table.concat(vim.fn.getregion(vim.fn.getpos(from), vim.fn.getpos(to), { type = mode }), '\n'))
end

--- The selection, which this ends, or else the word under the cursor.
---@param whole_line? boolean the cursor's line in place of its word
---@return string
function M.at_cursor(whole_line)
  local mode = vim.fn.mode()
  if not mode:find('^[vV\22]') then
    return whole_line and vim.trim(vim.api.nvim_get_current_line()) or vim.fn.expand('<cword>') --[[@as string]]
  end
  local text = M.selection('v', '.', mode)
  vim.cmd('normal! \27')
  return text
end

return M
