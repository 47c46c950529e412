--- Turns the `cwd` and `dirs` options into what a server should index, if that is not a whole project.
local project = require('nearmiss.project')

local M = {}

---@class nearmiss.Scope
---@field paths string[] the files and folders to search
---@field folders string[] the server's workspace folders
---@field exclude string[] globs for what else is in them

---@param path string
---@param base string
---@return string
local function absolute(path, base)
  path = vim.fs.normalize(path)
  local is_absolute = path:find('^/') or path:find('^%a:/')
  return is_absolute and path or vim.fs.normalize(vim.fs.joinpath(base, path), { expand_env = false })
end

---@param paths string[]
---@param folder string
---@return integer
local function count_below(paths, folder)
  return #vim.tbl_filter(function(path)
    return project.relative(folder, path) ~= nil
  end, paths)
end

--- A file cannot be a workspace folder. So this takes a folder above all the paths, and excludes the rest of it.
---@param paths string[]
---@param top string
---@return nearmiss.Scope
local function around_files(paths, top)
  while count_below(paths, top) < #paths and vim.fs.dirname(top) ~= top do
    top = vim.fs.dirname(top)
  end
  local exclude = {}
  ---@param folder string
  local function visit(folder)
    for name in vim.fs.dir(folder) do
      local path = vim.fs.joinpath(folder, name)
      local is_wanted = project.covers(paths, path)
      if not is_wanted and count_below(paths, path) > 0 then
        visit(path)
      elseif not is_wanted then
        exclude[#exclude + 1] = '/' .. assert(project.relative(top, path)):gsub('[\\*?%[%]{} ]', '\\%0')
      end
    end
  end
  visit(top)
  return { paths = paths, folders = { top }, exclude = exclude }
end

--- The root for the labels of a search, and its scope. It fails if a path does not exist.
---@param buf integer
---@param opts nearmiss.Opts
---@return string root
---@return nearmiss.Scope? scope
---@return nearmiss.Failure? failure
function M.resolve(buf, opts)
  local own, cwd = project.root(buf), vim.fn.getcwd()
  local dirs = (type(opts.dirs) == 'table' and opts.dirs or { opts.dirs }) --[[@as string[] ]]
  local root = opts.cwd and absolute(opts.cwd, cwd) or own
  if vim.fn.isdirectory(root) == 0 and opts.cwd then
    return root, nil, { message = 'there is no folder ' .. root }
  end
  local paths, has_file = {}, false
  for index, path in ipairs(dirs) do
    paths[index] = absolute(path == '%' and vim.api.nvim_buf_get_name(buf) or path, opts.cwd and root or cwd)
    local stat = vim.uv.fs_stat(paths[index])
    if not stat then
      return root, nil, { message = 'there is no file or folder ' .. paths[index] }
    end
    has_file = has_file or stat.type ~= 'directory'
  end
  if has_file then
    return root, around_files(paths, root)
  elseif not paths[1] and (root == own or project.repository(root) == root) then
    return root
  end
  paths[1] = paths[1] or root
  return root, { paths = paths, folders = paths, exclude = {} }
end

return M
