local config = require('nearmiss.config')

local M = {}

--- The clone that this file is part of, as editors/nvim/lua/nearmiss/binary.lua.
---@return string
local function clone()
  local file = assert(debug.getinfo(1, 'S')).source:sub(2)
  return vim.fn.fnamemodify(vim.uv.fs_realpath(file) or file, ':p:h:h:h:h:h')
end

--- The command that starts the server, or why there is none.
---@return string[]? cmd
---@return string? problem
function M.command()
  local cmd = config.current.cmd
  local candidates = cmd and { vim.fs.normalize(assert(cmd[1]), { expand_env = false }), cmd[1] }
    or {
      'nearmiss',
      clone() .. '/target/release/nearmiss',
      (vim.env.CARGO_HOME or vim.fs.normalize('~/.cargo')) .. '/bin/nearmiss',
    }
  for _, candidate in ipairs(candidates) do
    -- On Windows this also adds `.exe`.
    local path = vim.fn.exepath(candidate)
    if path ~= '' then
      return vim.list_extend({ path }, cmd and vim.list_slice(cmd, 2) or { '--lsp' })
    end
  end
  return nil, cmd and ('cmd: "%s" is not executable'):format(cmd[1]) or 'no nearmiss binary was found'
end

return M
