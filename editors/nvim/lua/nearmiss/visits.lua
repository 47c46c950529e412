--- How often and how recently each file was visited, in any session.
local config = require('nearmiss.config')
local project = require('nearmiss.project')
local store = require('nearmiss.store')

local M = {}

local HALF_LIFE_SECONDS = 7 * 24 * 3600
--- Going back and forth between two files is not a new visit each time.
local SAME_VISIT_SECONDS = 300

---@type table<string, integer?> by file
local last_counted = {}

---@param buf integer
function M.record(buf)
  local file, now = project.file(buf), os.time()
  if not file or not config.current.history or now - (last_counted[file] or 0) < SAME_VISIT_SECONDS then
    return
  end
  local stat = vim.uv.fs_stat(file)
  if stat and stat.type == 'file' then
    last_counted[file] = now
    store.append('visits', { file = file, time = now })
  end
end

--- The visited files below `root`, most used first. A visit counts half as much with every week of its age.
---@param root string
---@return string[]
function M.ranked(root)
  ---@type table<string, number>, table<string, integer>
  local scores, last_index = {}, {}
  local now = os.time()
  for index, visit in ipairs(config.current.history and store.read('visits') or {}) do
    local file = visit.file
    if type(file) == 'string' and type(visit.time) == 'number' and project.relative(root, file) then
      scores[file] = (scores[file] or 0) + 0.5 ^ (math.max(now - visit.time, 0) / HALF_LIFE_SECONDS)
      last_index[file] = index
    end
  end
  local files = vim.tbl_keys(scores)
  table.sort(files, function(a, b)
    return scores[a] > scores[b] or (scores[a] == scores[b] and last_index[a] > last_index[b])
  end)
  return files
end

return M
