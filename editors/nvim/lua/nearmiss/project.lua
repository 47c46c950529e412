--- Which project a buffer belongs to.
local config = require('nearmiss.config')

local M = {}

local MARKERS = { '.git', '.hg', '.jj', '.svn' }

---@param folder string
---@return string?
function M.repository(folder)
  local marker = vim.fs.find(MARKERS, { path = folder, upward = true })[1]
  return marker and vim.fs.dirname(marker)
end

--- A buffer's file, whether or not it exists yet.
---@param buf integer
---@return string?
function M.file(buf)
  local name = vim.api.nvim_buf_get_name(buf)
  if name ~= '' and vim.bo[buf].buftype == '' and not name:find('^%a[%w+.-]+://') then
    return vim.fs.normalize(name, { expand_env = false })
  end
end

---@param buf integer
---@return string
function M.root(buf)
  local choose, file, cwd = config.current.root, M.file(buf), vim.fn.getcwd()
  local root = choose and choose(buf) or file and M.repository(file) or M.repository(cwd) or cwd
  return vim.fs.normalize(vim.fs.abspath(root), { expand_env = false })
end

--- `path` from `root`, if it lies under it.
---@param root string
---@param path string
---@return string?
function M.relative(root, path)
  local prefix = vim.endswith(root, '/') and root or root .. '/'
  return vim.startswith(path, prefix) and path:sub(#prefix + 1) or nil
end

--- Whether `file` is one of `paths`, or lies under one.
---@param paths string[]
---@param file string
---@return boolean
function M.covers(paths, file)
  for _, path in ipairs(paths) do
    if path == file or M.relative(path, file) then
      return true
    end
  end
  return false
end

--- Whether a search of the project covers this buffer. One with no name belongs to every project.
---@param root string
---@param buf integer
---@param paths? string[] the search covers only these files and folders
---@return boolean
function M.contains(root, buf, paths)
  if not vim.bo[buf].buflisted or vim.bo[buf].buftype ~= '' then
    return false
  end
  local file = M.file(buf)
  if paths then
    return file ~= nil and M.covers(paths, file)
  end
  return not file or M.relative(root, file) ~= nil or M.root(buf) == root
end

return M
