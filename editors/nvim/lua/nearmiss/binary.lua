--- Finds the server's binary, and builds it in the plugin's own clone.
local cargo = require('nearmiss.cargo')
local config = require('nearmiss.config')
local message = require('nearmiss.message')

local M = {}

local is_building = false

--- The clone that this file is part of, as editors/nvim/lua/nearmiss/binary.lua.
---@return string
local function clone()
  local file = assert(debug.getinfo(1, 'S')).source:sub(2)
  return vim.fn.fnamemodify(vim.uv.fs_realpath(file) or file, ':p:h:h:h:h:h')
end

--- A copy of editors/nvim alone may lie in somebody else's Cargo project.
---@return boolean
local function has_source()
  local manifest = clone() .. '/Cargo.toml'
  return vim.fn.filereadable(manifest) == 1 and vim.list_contains(vim.fn.readfile(manifest), 'name = "nearmiss"')
end

--- The command that starts the server, or why there is none.
---@return string[]? cmd
---@return string? problem
function M.command()
  local cmd = config.current.cmd
  local candidates = cmd and { vim.fs.normalize(assert(cmd[1]), { expand_env = false }), cmd[1] }
    or { 'nearmiss', clone() .. '/target/release/nearmiss', cargo.bin_folder() .. '/nearmiss' }
  for _, candidate in ipairs(candidates) do
    -- On Windows this also adds `.exe`.
    local path = vim.fn.exepath(candidate)
    if path ~= '' then
      return vim.list_extend({ path }, cmd and vim.list_slice(cmd, 2) or { '--lsp' })
    end
  end
  return nil, cmd and ('cmd: "%s" is not executable'):format(cmd[1]) or 'no nearmiss binary was found'
end

--- Builds in the background, and tells the user how it went.
---@param on_built? fun()
function M.build(on_built)
  if is_building then
    return message.info('the server is still being built')
  elseif not has_source() then
    return message.error('the plugin is not in a clone of nearmiss; see :help nearmiss-install')
  end
  is_building = true
  message.info('building the server, which takes a few minutes')
  cargo.build(clone(), function() end, function(problem)
    is_building = false
    if problem then
      return message.error(problem)
    elseif on_built then
      on_built()
    end
    message.info('the server is built')
  end)
end

--- Like `command`, but if there is none, it starts a build or tells the user why not.
---@return string[]?
function M.command_or_build()
  local cmd, problem = M.command()
  if not cmd and not config.current.cmd and has_source() and cargo.path() then
    M.build()
  elseif not cmd then
    message.error(problem .. '; see :help nearmiss-install')
  end
  return cmd
end

--- Whether the binary in use is built from the plugin's clone, and that is `folder`.
---@param folder string
---@return boolean
function M.is_built_in(folder)
  local cmd = M.command()
  local binary = cmd and vim.fs.normalize(assert(cmd[1]))
  return vim.uv.fs_realpath(folder) == clone()
    and binary ~= nil
    and vim.startswith(binary, vim.fs.normalize(clone()) .. '/target/')
end

return M
