--- Which files Git reports as changed.
local project = require('nearmiss.project')

local M = {}

---@alias nearmiss.GitMarks table<string, nearmiss.Chunk?> by absolute path

--- The letter and the highlight for the two columns of `git status --short`.
---@param staged string
---@param unstaged string
---@return nearmiss.Chunk
local function mark(staged, unstaged)
  if staged == '?' then
    return { '? ', 'NearmissGitUntracked' }
  elseif staged == 'U' or unstaged == 'U' or staged .. unstaged == 'AA' then
    return { 'U ', 'NearmissGitConflict' }
  end
  return unstaged == ' ' and { staged .. ' ', 'NearmissGitStaged' } or { unstaged .. ' ', 'NearmissGitChanged' }
end

--- Calls `on_done` later. There are no marks outside a repository, or without Git.
---@param folder string
---@param on_done fun(marks: nearmiss.GitMarks)
function M.status(folder, on_done)
  local top, finish = project.repository(folder), vim.schedule_wrap(on_done)
  if not top or vim.fn.executable('git') == 0 then
    return finish({})
  end
  -- Taking the index's lock could fail a Git command that the user runs meanwhile.
  local cmd = { 'git', '--no-optional-locks', '-C', top, 'status', '--porcelain', '-z', '-uall', '--no-renames' }
  vim.system(cmd, {}, function(result)
    local marks = {}
    for staged, unstaged, path in (result.stdout or ''):gmatch('(%Z)(%Z) (%Z+)%z') do
      marks[vim.fs.joinpath(top, path)] = mark(staged, unstaged)
    end
    finish(marks)
  end)
end

return M
