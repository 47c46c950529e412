--- Named timers, of which starting one replaces the last with that name.
---@class nearmiss.Timers
---@field private by_name table<string, uv.uv_timer_t?>
local Timers = {}
Timers.__index = Timers

---@return nearmiss.Timers
function Timers.new()
  return setmetatable({ by_name = {} }, Timers)
end

---@param name string
function Timers:cancel(name)
  local timer = self.by_name[name]
  if timer then
    timer:close()
    self.by_name[name] = nil
  end
end

function Timers:cancel_all()
  for _, name in ipairs(vim.tbl_keys(self.by_name)) do
    self:cancel(name)
  end
end

---@param name string
---@param milliseconds integer
---@param run fun()
function Timers:start(name, milliseconds, run)
  self:cancel(name)
  local timer = assert(vim.uv.new_timer())
  self.by_name[name] = timer
  timer:start(
    milliseconds,
    0,
    vim.schedule_wrap(function()
      if self.by_name[name] == timer then
        run()
      end
    end)
  )
end

return Timers
