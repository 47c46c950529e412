--- Turns the `cwd` and `dirs` options into what a server should index, if that is not a whole project.
local project = require('nearmiss.project')

local M = {}

---@class nearmiss.Scope
---@field paths string[] the files and folders to search
---@field folders string[] those that are folders: the server's workspace
---@field files string[] the rest, which the server is sent as documents

---@param path string
---@param base string
---@return string
local function below(path, base)
  path = vim.fs.normalize(path, { expand_env = false })
  local is_absolute = path:find('^/') or path:find('^%a:/')
  return is_absolute and path or vim.fs.normalize(vim.fs.joinpath(base, path), { expand_env = false })
end

--- A path that does not exist as it is written may have variables, or start with `%` or `#`. Links to folders are
--- resolved, as they are in the names of buffers.
---@param written string
---@param base string
---@return string
local function absolute(written, base)
  local path = below(written, base)
  if not vim.uv.fs_stat(path) and written:find('^[%%#]') then
    local expanded = vim.fn.expand(written) --[[@as string]]
    path = expanded ~= '' and below(expanded, vim.fn.getcwd()) or path
  elseif not vim.uv.fs_stat(path) then
    path = below(vim.fs.normalize(written), base)
  end
  local is_folder = vim.fn.isdirectory(path) == 1
  local folder = vim.uv.fs_realpath(is_folder and path or vim.fs.dirname(path))
  return folder and below(is_folder and folder or vim.fs.joinpath(folder, vim.fs.basename(path)), base) or path
end

--- Globs for a scope's server, which would match them below each of its folders. They must match the paths that are
--- shown, which start at `root`. One that matches at any depth also applies to the folders outside it.
---@param root string
---@param globs? string|any[]
---@return any[]?
function M.globs(root, globs)
  local result = {}
  for _, glob in ipairs(type(globs) == 'table' and globs or { globs }) do
    local is_text = type(glob) == 'string'
    result[#result + 1] = is_text and { baseUri = vim.uri_from_fname(root), pattern = glob } or glob
    result[#result + 1] = is_text and (glob:find('^%*%*/') or not glob:find('/.')) and glob or nil
  end
  return result[1] and result or nil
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
  if not dirs[1] and (root == own or project.repository(root) == root) then
    return root
  end
  ---@type nearmiss.Scope
  local scope = { paths = {}, folders = {}, files = {} }
  for _, written in ipairs(dirs[1] and dirs or { root }) do
    local path = absolute(written, opts.cwd and root or cwd)
    local stat = vim.uv.fs_stat(path)
    if not stat then
      return root, nil, { message = 'there is no file or folder ' .. path }
    end
    table.insert(scope.paths, path)
    table.insert(stat.type == 'directory' and scope.folders or scope.files, path)
  end
  return root, scope
end

return M
