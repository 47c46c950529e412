local M = {}

---@param level integer
---@return fun(text: string)
local function at(level)
  return function(text)
    vim.notify('nearmiss: ' .. text, level)
  end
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

---@param count integer
---@param noun string
---@return string
function M.count(count, noun)
  return ('%d %s%s'):format(count, noun, count == 1 and '' or 's')
end

return M
