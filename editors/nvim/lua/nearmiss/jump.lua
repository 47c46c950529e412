local lone_cr = require('nearmiss.lone_cr')
local message = require('nearmiss.message')

local M = {}

---@alias nearmiss.OpenMode 'open'|'split'|'vsplit'|'tab'

---@type table<nearmiss.OpenMode, string>
local COMMANDS = { open = 'buffer', split = 'sbuffer', vsplit = 'vertical sbuffer', tab = 'tab sbuffer' }

--- Moves the cursor to a position, clamped to the buffer, and opens the folds there.
---@param line integer from 0
---@param column integer a byte offset
function M.cursor(line, column)
  vim.api.nvim_win_set_cursor(0, { math.min(line + 1, vim.api.nvim_buf_line_count(0)), column })
  vim.cmd('normal! zv')
end

--- Files are opened by number, so that no name is ever read as part of a command.
---@param item nearmiss.Item
---@return integer
local function buffer_of(item)
  return item.place.buf or vim.fn.bufadd(assert(item.place.path))
end

---@param item nearmiss.Item
---@param how nearmiss.OpenMode
function M.to(item, how)
  local buf = buffer_of(lone_cr.correct(item))
  vim.cmd("normal! m'")
  if how ~= 'open' or buf ~= vim.api.nvim_get_current_buf() then
    local switchbuf = vim.o.switchbuf
    vim.o.switchbuf = ''
    local opened, problem = pcall(vim.api.nvim_command, ('keepjumps %s %d'):format(COMMANDS[how], buf))
    vim.o.switchbuf = switchbuf
    if not opened then
      message.error((tostring(problem):gsub('^Vim[^:]*:', '')))
    end
    if buf ~= vim.api.nvim_get_current_buf() then
      return
    end
  end
  if item.place.path then
    vim.bo.buflisted = true
  end
  if item.range then
    M.cursor(item.range.start.line, item.range.start.character)
    vim.cmd('normal! zz')
  end
end

--- Opens the first item of each file. In one window, the first file is opened last, so that it is the one left showing.
---@param items nearmiss.Item[]
---@param how nearmiss.OpenMode
function M.to_all(items, how)
  local firsts, seen = {}, {}
  for _, item in ipairs(items) do
    if not seen[item.place] then
      seen[item.place] = true
      table.insert(firsts, how == 'open' and 1 or #firsts + 1, item)
    end
  end
  for _, item in ipairs(firsts) do
    M.to(item, how)
  end
end

return M
