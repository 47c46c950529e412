--- The files that the user is working on, which the server ranks first among equal results.
local project = require('nearmiss.project')
local visits = require('nearmiss.visits')

local M = {}

local MAX_FILES = 100

---@class nearmiss.Recent
---@field near? string the URI of the current file
---@field recent? string[] the URIs of the project's other files: the alternate one, then the most used

--- The listed buffers, last used first.
---@return integer[]
local function buffers()
  local infos = vim.fn.getbufinfo({ buflisted = 1 })
  table.sort(infos, function(a, b)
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
  local alternate = vim.fn.bufnr('#')
  add(vim.fn.buflisted(alternate) == 1 and project.file(alternate) or nil)
  for _, file in ipairs(visits.ranked(root)) do
    add(file)
  end
  for _, other in ipairs(buffers()) do
    add(project.file(other))
  end
  for _, file in ipairs(vim.v.oldfiles or {}) do
    add(vim.fs.normalize(file, { expand_env = false }))
  end
  return { near = current and vim.uri_from_fname(current), recent = uris[1] and uris or nil }
end

--- Reorders the files found for `name`, as the server lets recent files win only a tie. First come those with exactly
--- that name, then the recent ones whose names contain it. The rest keep their order.
---@param items nearmiss.Item[]
---@param name string
---@param recent nearmiss.Recent
function M.promote(items, name, recent)
  ---@type table<string, integer?>, table<nearmiss.Item, integer>
  local places, ranks = {}, {}
  for index, uri in ipairs(recent.recent or {}) do
    places[vim.fs.normalize(vim.uri_to_fname(uri), { expand_env = false })] = index
  end
  name = name:lower()
  for index, item in ipairs(items) do
    local own, place = vim.fs.basename(item.text):lower(), places[item.place.path or '']
    local tier = own == name and 0 or place and own:find(name, 1, true) and 1 or 2
    ranks[item] = tier * (MAX_FILES + #items) + (tier < 2 and place or MAX_FILES + index)
  end
  table.sort(items, function(a, b)
    return ranks[a] < ranks[b]
  end)
end

return M
