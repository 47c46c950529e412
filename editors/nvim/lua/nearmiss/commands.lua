--- Reads the arguments of `:Nearmiss` and `:NearmissGrep`.
local flags = require('nearmiss.flags')
local message = require('nearmiss.message')
local nearmiss = require('nearmiss')
local text = require('nearmiss.text')

local M = {}

local PICKERS = { 'search', 'buffer', 'symbols', 'files' }
local NO_ARGUMENT = { 'word', 'resume', 'next', 'prev', 'all', 'spellings', 'clear', 'stop', 'build' }
local ALL = vim.list_extend(vim.list_extend({ 'find', 'similar', 'replace' }, PICKERS), NO_ARGUMENT)
table.sort(ALL)

--- The text of a command's range: the last selection if it is on those lines, else the lines.
---@param command vim.api.keyset.create_user_command.command_args
---@return string
local function ranged_text(command)
  if command.line1 == vim.fn.line("'<") and command.line2 == vim.fn.line("'>") and vim.fn.visualmode() ~= '' then
    return text.selection("'<", "'>", vim.fn.visualmode())
  end
  return vim.trim(table.concat(vim.api.nvim_buf_get_lines(0, command.line1 - 1, command.line2, false), '\n'))
end

---@param command vim.api.keyset.create_user_command.command_args
function M.run(command)
  local name, argument = command.args:match('^(%S*)%s*(.*)$')
  local selected = argument == '' and command.range > 0 and ranged_text(command) or nil
  local given = selected or argument ~= '' and argument or nil
  if name == '' or (name == 'word' and selected) then
    name = 'search'
  end
  if vim.list_contains(PICKERS, name) then
    local source = name --[[@as nearmiss.SourceName]]
    require('nearmiss.picker').open(source, { text = selected or argument, literal = selected ~= nil })
  elseif name == 'find' then
    nearmiss.find(given)
  elseif name == 'replace' then
    nearmiss.replace({ text = given, literal = selected ~= nil })
  elseif name == 'similar' then
    nearmiss.similar({ text = given })
  elseif not vim.list_contains(NO_ARGUMENT, name) then
    message.error(('there is no "%s"; see :help :Nearmiss'):format(name))
  elseif argument ~= '' then
    message.error(('%s takes no argument'):format(name))
  else
    nearmiss[name]()
  end
end

---@param line string the command line, up to the cursor
---@return string[]
function M.complete(line)
  local start = line:match('Nea%a*%s+(%S*)$')
  return vim.tbl_filter(function(name)
    return start ~= nil and vim.startswith(name, start)
  end, ALL)
end

---@param arguments string flags, then the pattern
function M.grep(arguments)
  local configured = require('nearmiss.config').current.query
  ---@type nearmiss.Query
  local query = { exclude = configured.exclude, excludeTypes = configured.excludeTypes }
  while true do
    local extended = vim.deepcopy(query)
    local rest = flags.read(extended, arguments)
    -- What would leave no pattern is the pattern.
    if not rest or rest == '' then
      return nearmiss.grep(arguments:match('^%-%-%s+(.+)$') or arguments, query)
    end
    arguments, query = rest, extended
  end
end

return M
