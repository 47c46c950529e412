local M = {}

--- `-- INSERT --` would overwrite a message, so it waits for the end of Insert mode. Pickers show theirs in place.
---@param level integer
---@return fun(text: string)
local function at(level)
  ---@type table<string, true?>
  local waiting = {}
  ---@param text string
  local function show(text)
    if not vim.fn.mode():find('^[iRt]') then
      return vim.notify('nearmiss: ' .. text, level)
    elseif waiting[text] then
      return
    end
    waiting[text] = true
    vim.api.nvim_create_autocmd('ModeChanged', {
      pattern = '*:n',
      once = true,
      callback = vim.schedule_wrap(function()
        waiting[text] = nil
        show(text)
      end),
    })
  end
  return show
end

M.info = at(vim.log.levels.INFO)
M.warn = at(vim.log.levels.WARN)

--- Scheduled, because an error that is shown inside a command comes out as a stack trace.
M.error = vim.schedule_wrap(at(vim.log.levels.ERROR))

--- Shows why a request failed, unless that has already been reported.
---@param failure nearmiss.Failure
function M.failure(failure)
  if not failure.reported then
    M.error(failure.message)
  end
end

--- Removes a question or a progress message from the command line.
function M.clear()
  vim.cmd.redraw()
  vim.api.nvim_echo({ { '' } }, false, {})
end

--- A function that says which file of `total` is being worked on, a few times a second, while Neovim is blocked.
---@param activity string
---@param total integer
---@return fun(index: integer)
function M.progress(activity, total)
  local last = vim.uv.hrtime()
  return function(index)
    if vim.uv.hrtime() - last > 2e8 then
      last = vim.uv.hrtime()
      vim.cmd.redraw()
      vim.api.nvim_echo({ { ('nearmiss: %s file %d of %d'):format(activity, index, total) } }, false, {})
    end
  end
end

---@param count integer
---@param noun string
---@return string
function M.count(count, noun)
  return ('%d %s%s'):format(count, noun, count == 1 and '' or 's')
end

return M
