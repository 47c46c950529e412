--- Runs a release build. It requires no other module, so that the repository's build.lua can load it by its path.
local M = {}

local ERROR_LINES = 10

--- Where Cargo and the programs that it installs are, even if that is not on $PATH.
---@return string
function M.bin_folder()
  return (vim.env.CARGO_HOME or vim.fs.normalize('~/.cargo')) .. '/bin'
end

---@return string?
function M.path()
  for _, candidate in ipairs({ 'cargo', M.bin_folder() .. '/cargo' }) do
    local path = vim.fn.exepath(candidate)
    if path ~= '' then
      return path
    end
  end
end

---@param clone string
---@param on_line fun(line: string)
---@param on_done fun(problem?: string)
function M.build(clone, on_line, on_done)
  local cargo, last_lines = M.path(), {}
  if not cargo then
    return on_done('cargo was not found; the server is built with Rust')
  end
  -- The plugin looks in `target`, whatever the user's Cargo configuration says. A job ends when Neovim does.
  vim.fn.jobstart({ cargo, 'build', '--release', '--locked', '--target-dir', 'target' }, {
    cwd = clone,
    on_stderr = function(_, lines)
      for _, line in ipairs(lines) do
        if line ~= '' then
          last_lines = vim.list_extend(vim.list_slice(last_lines, math.max(#last_lines - ERROR_LINES + 2, 1)), { line })
          on_line(line)
        end
      end
    end,
    on_exit = function(_, status)
      on_done(status ~= 0 and 'cargo build failed:\n' .. table.concat(last_lines, '\n') or nil)
    end,
  })
end

return M
