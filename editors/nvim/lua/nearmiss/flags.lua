--- The flags of `:NearmissGrep`, which a prompt takes too after `--`.
local M = {}

---@type table<string, nearmiss.Query?>
local SWITCHES = {
  ['-F'] = { syntax = 'literal' },
  ['-i'] = { case = 'insensitive' },
  ['-s'] = { case = 'sensitive' },
  ['-w'] = { word = true },
  ['--closest'] = { closest = true },
}

--- The query field that a flag's value is added to.
---@type table<string, string?>
local LISTS = {
  ['-g'] = 'include',
  ['--glob'] = 'include',
  ['-t'] = 'types',
  ['--type'] = 'types',
  ['-T'] = 'excludeTypes',
  ['--type-not'] = 'excludeTypes',
}

--- Adds to one of a query's lists, without changing the table that it had. A glob that starts with `!` excludes.
---@param query nearmiss.Query
---@param field string
---@param values? string|string[]
function M.add(query, field, values)
  for _, value in ipairs(type(values) == 'table' and values or { values }) do
    local is_negated = field == 'include' and vim.startswith(value, '!')
    local list, entry = is_negated and 'exclude' or field, is_negated and value:sub(2) or value
    local old = query[list]
    if entry ~= '' then
      query[list] = vim.list_extend(type(old) == 'table' and vim.list_slice(old) or { old }, { entry })
    end
  end
end

--- The first word without its quotes, and what follows it.
---@param line string
---@return string word
---@return string rest
local function value_of(line)
  local _, quoted, rest = line:match([[^(['"])(.-)%1%s*(.*)$]])
  if quoted then
    return quoted, rest or ''
  end
  local word, after = line:match([[^['"]?(%S*)%s*(.*)$]])
  return word or '', after or ''
end

--- Applies the flag that `line` starts with, and returns the rest; or nil if it starts with none.
---@param query nearmiss.Query
---@param line string
---@param is_prompt? boolean a short flag may touch its value, which in a command would change a pattern such as `-time`
---@return string?
function M.read(query, line, is_prompt)
  local flag, rest = line:match('^(%-%S+)%s*(.*)$')
  if not flag or not rest then
    return nil
  end
  local name, joined = line:match('^(%-%-[%a-]+)=(.*)$')
  if not name and is_prompt then
    name, joined = line:match('^(%-[gtT])(%S.*)$')
  end
  local field, switch =
    LISTS[name or flag], SWITCHES[flag] or flag:find('^%-%d$') and { maxCost = tonumber(flag:sub(2)) }
  if field then
    local value, after = value_of(joined or rest)
    M.add(query, field, value)
    return after
  end
  for option, value in pairs(switch or {}) do
    query[option] = value
  end
  return switch and rest or nil
end

return M
