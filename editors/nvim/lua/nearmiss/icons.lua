--- File icons from mini.icons or nvim-web-devicons, if the user has either.
local config = require('nearmiss.config')

local M = {}

---@alias nearmiss.Icons fun(path: string): nearmiss.Chunk

---@param name string
---@return any
local function optional(name)
  local is_found, module = pcall(require, name)
  return is_found and module or nil
end

---@return nearmiss.Icons?
function M.provider()
  if not config.current.icons then
    return nil
  end
  -- mini.icons works only after its `setup`, which sets the global. Requiring it lets lazy.nvim run that.
  local mini = optional('mini.icons') and rawget(_G, 'MiniIcons')
  local devicons = not mini and optional('nvim-web-devicons')
  if not mini and not devicons then
    return nil
  end
  return function(path)
    local icon, group
    if mini then
      icon, group = mini.get('file', path)
    else
      icon, group = devicons.get_icon(vim.fs.basename(path), nil, { default = true })
    end
    return { (icon or ' ') .. ' ', group }
  end
end

return M
