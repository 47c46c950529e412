--- Plugin managers put the repository's root on the runtime path, but the plugin is in editors/nvim. The files here
--- only forward to their namesakes there. They are not symbolic links, which Git on Windows checks out as text.
local root = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h:h')
local folder = vim.fs.normalize(root, { expand_env = false }) .. '/editors/nvim'

---@param path string a file of the plugin
---@return any result what that file returns
return function(path)
  -- Neovim reads a comma as a separator, unless it is escaped.
  vim.cmd('set runtimepath+=' .. vim.fn.escape(vim.fn.escape(folder, ','), ' \\|"'))
  return dofile(folder .. '/' .. path)
end
