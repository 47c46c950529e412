-- lazy.nvim runs this in a coroutine after it installs or updates the Neovim plugin, and logs what it yields.
local root = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h')
if vim.fn.executable('nearmiss') == 1 then
  return coroutine.yield('Not building: the nearmiss on $PATH is used.')
end

local is_done, problem, output = false, nil, nil
-- The plugin is not on the runtime path yet.
dofile(root .. '/editors/nvim/lua/nearmiss/cargo.lua').build(root, function(line)
  output = line
end, function(failure)
  is_done, problem = true, failure
end)
while not is_done do
  local line = output
  output = nil
  coroutine.yield(line)
  -- lazy.nvim resumes at once, which would take a core from the compiler.
  vim.uv.sleep(2)
end
if problem then
  error(problem, 0)
end
