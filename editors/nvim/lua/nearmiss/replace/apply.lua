--- Makes a plan's chosen changes in buffers. It writes no file.
local files = require('nearmiss.replace.files')
local message = require('nearmiss.message')
local plans = require('nearmiss.replace.plan')

local M = {}

--- A modeline or an .editorconfig does this on loading. Once the user has opened the file, it is previewed as it is.
local OTHER_FORMAT = 'it would be saved with another encoding or line end; open it first to accept that'

--- One edit for each run of changes that share lines, since every edit copies its whole line.
---@param lines string[]
---@param changes nearmiss.Change[]
---@return { from: lsp.Position, to: lsp.Position, parts: string[] }[]
local function merge(lines, changes)
  local edits = {}
  for _, change in ipairs(changes) do
    local last, range = edits[#edits], change.range
    if last and last.to.line == range.start.line then
      vim.list_extend(last.parts, { plans.between(lines, last.to, range.start), change.new })
      last.to = range['end']
    else
      edits[#edits + 1] = { from = range.start, to = range['end'], parts = { change.new } }
    end
  end
  return edits
end

--- Setting 'undolevels' ends an undo step.
---@param buf integer
local function end_undo_step(buf)
  vim.api.nvim_buf_call(buf, function()
    vim.cmd('noautocmd let &l:undolevels = &l:undolevels')
  end)
end

--- Raises the reason if the file is left alone.
---@param buf integer
---@param file nearmiss.PlannedFile
---@param changes nearmiss.Change[]
local function change_buffer(buf, file, changes)
  if not vim.api.nvim_buf_is_loaded(buf) then
    vim.cmd('silent call bufload(' .. buf .. ')')
  elseif not vim.bo[buf].modified then
    vim.cmd('silent checktime ' .. buf)
  end
  local lines, options = vim.api.nvim_buf_get_lines(buf, 0, -1, true), vim.bo[buf]
  local obstacle = files.digest(lines) ~= file.digest and 'it has changed since the preview'
    or files.format(buf) ~= file.format and OTHER_FORMAT
    or files.obstacle(buf)
  if obstacle then
    error(obstacle, 0)
  end
  options.buflisted = options.buflisted or options.buftype == ''
  -- Saving would otherwise add a last line end, or drop a last CTRL-Z.
  options.fixendofline = options.fixendofline and options.endofline and not options.endoffile
  end_undo_step(buf)
  local edits = merge(lines, changes)
  for index = #edits, 1, -1 do
    local edit = edits[index]
    local new = vim.split(table.concat(edit.parts), '\n', { plain = true })
    vim.api.nvim_buf_set_text(buf, edit.from.line, edit.from.character, edit.to.line, edit.to.character, new)
  end
  end_undo_step(buf)
end

--- Returns the reason if the file is left alone.
---@param file nearmiss.PlannedFile
---@param changes nearmiss.Change[]
---@return string?
local function change_file(file, changes)
  local buf = files.buffer(file.place)
  if not buf then
    return 'its buffer is closed'
  end
  local was_loaded = vim.api.nvim_buf_is_loaded(buf)
  local ok, problem = pcall(change_buffer, buf, file, changes)
  if not ok and not was_loaded then
    -- Loading may have modified it, and `:wall` would save that.
    pcall(vim.api.nvim_buf_delete, buf, { force = true, unload = true })
  end
  return not ok and files.reason(problem) or nil
end

---@param plan nearmiss.Plan
---@return integer matches
---@return integer buffers
---@return nearmiss.LeftAlone[]
function M.run(plan)
  local matches, buffers, left_alone = 0, 0, {}
  local progress = message.progress('changing', #plan.files)
  for index, file in ipairs(plan.files) do
    progress(index)
    local changes = plans.chosen(file)
    if changes[1] then
      local is_interrupted = (left_alone[#left_alone] or {}).reason == files.INTERRUPTED
      ---@type string?
      local reason = is_interrupted and files.INTERRUPTED or change_file(file, changes)
      if reason then
        left_alone[#left_alone + 1] = { place = file.place, reason = reason }
      else
        matches, buffers = matches + #changes, buffers + 1
      end
    end
  end
  return matches, buffers, left_alone
end

return M
