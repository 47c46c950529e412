local Server = require('nearmiss.server')
local binary = require('nearmiss.binary')

local M = {}

local TIMEOUT_MS = 30000

--- Asks a server for its status without making it index anything.
---@param server nearmiss.Server
local function check_server(server)
  ---@type { status?: any, failure?: nearmiss.Failure }
  local reply = {}
  local cancel = server:request({
    method = 'nearmiss/status',
    params = vim.empty_dict,
    on_result = function(status)
      reply.status = status
    end,
    on_failure = function(failure)
      reply.failure = failure
    end,
  })
  vim.wait(TIMEOUT_MS, function()
    return next(reply) ~= nil
  end)
  cancel()
  local status = reply.status
  if status then
    local state = not server.indexing and 'not indexed until it is searched'
      or ('%d files, %.1f MB, %s'):format(status.files, status.bytes / 1e6, status.ready and 'ready' or 'indexing')
    vim.health.ok(('%s: %s'):format(server.root, state))
  else
    local why = reply.failure and reply.failure.message or 'the server does not respond'
    vim.health.error(('%s: %s'):format(server.root, why), 'Its output is in ' .. vim.lsp.log.get_filename())
  end
end

function M.check()
  vim.health.start('nearmiss')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is needed')
  end
  local cmd, problem = binary.command()
  if not cmd then
    return vim.health.error(assert(problem), {
      'Run :Nearmiss build, or `cargo install --locked --path .` in a clone of nearmiss.',
      'Or set `cmd` to the path of the binary; see :help nearmiss-install',
    })
  end
  vim.health.ok('command: ' .. table.concat(cmd, ' '))
  local ran, version = pcall(function()
    return vim.system({ cmd[1], '--version' }, { text = true }):wait(TIMEOUT_MS).stdout
  end)
  if ran and version and vim.startswith(version, 'nearmiss ') then
    vim.health.ok('version: ' .. version:match('[^\n]*'))
  else
    vim.health.warn(cmd[1] .. ' --version does not identify it as nearmiss')
  end

  vim.health.start('servers')
  local servers = Server.all()
  if #servers == 0 then
    servers = { Server.get(require('nearmiss.project').root(vim.api.nvim_get_current_buf())) }
  end
  for _, server in ipairs(servers) do
    check_server(server)
  end
end

return M
