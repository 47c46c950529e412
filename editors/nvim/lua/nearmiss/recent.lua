--- The files that the user is working on, which the server ranks first among equal results.
local project = require('nearmiss.project')

local M = {}

local MAX_FILES = 50

---@class nearmiss.Recent
---@field near? string the URI of the current file
---@field recent? string[] the URIs of the project's other files, last used first

--- The listed buffers, last used first. 'lastused' is in whole seconds, so the alternate buffer is put first.
---@return integer[]
local function buffers()
  local infos, alternate = vim.fn.getbufinfo({ buflisted = 1 }), vim.fn.bufnr('#')
  table.sort(infos, function(a, b)
    if (a.bufnr == alternate) ~= (b.bufnr == alternate) then
      return a.bufnr == alternate
    end
    return a.lastused > b.lastused or (a.lastused == b.lastused and a.bufnr > b.bufnr)
  end)
  return vim.tbl_map(function(info)
    return info.bufnr
  end, infos)
end

--- The request fields for a search that starts in `buf`.
---@param root string
---@param buf integer
---@return nearmiss.Recent
function M.fields(root, buf)
  local current = project.file(buf)
  ---@type string[], table<string, true?>
  local uris, seen = {}, {}
  ---@param file? string
  local function add(file)
    if file and file ~= current and not seen[file] and #uris < MAX_FILES and project.relative(root, file) then
      seen[file], uris[#uris + 1] = true, vim.uri_from_fname(file)
    end
  end
  for _, other in ipairs(buffers()) do
    add(project.file(other))
  end
  for _, file in ipairs(vim.v.oldfiles or {}) do
    add(vim.fs.normalize(file, { expand_env = false }))
  end
  return { near = current and vim.uri_from_fname(current), recent = uris[1] and uris or nil }
end

return M
