-- The path of a third-party plugin. A missing one fails the test.
return function(plugin)
  local folder = assert(vim.env.NEARMISS_TEST_PLUGINS, 'NEARMISS_TEST_PLUGINS is not set; see docs/neovim.md')
  local path = vim.fs.joinpath(vim.fs.abspath(folder), plugin)
  assert(vim.fn.isdirectory(path .. '/lua') == 1, ('there is no clone of %s in %s'):format(plugin, folder))
  return path
end
