local closest = require('nearmiss.closest')
local message = require('nearmiss.message')

local M = {}

--- Fields of a `nearmiss/search` request. Those not named here are passed on too.
---@class nearmiss.Query
---@field syntax? string
---@field maxCost? integer|string `auto`, or a percentage
---@field case? string
---@field word? boolean
---@field weights? string|table
---@field closest? boolean
---@field [string] any

---@class nearmiss.UserConfig
---@field cmd? string[]
---@field root? fun(buf: integer): string?
---@field settings? table<string, any>
---@field query? nearmiss.Query
---@field closest? boolean
---@field limit? integer
---@field quickfix_limit? integer
---@field replace_limit? integer
---@field preview? boolean
---@field filters? boolean
---@field history? boolean
---@field icons? boolean
---@field follow? boolean
---@field keys? table<string, string|false>

---@class nearmiss.Config
---@field cmd? string[]
---@field root? fun(buf: integer): string?
---@field settings table<string, any>
---@field query nearmiss.Query
---@field closest boolean
---@field limit integer
---@field quickfix_limit integer
---@field replace_limit integer
---@field preview boolean
---@field filters boolean
---@field history boolean
---@field icons boolean
---@field follow boolean
---@field keys table<string, string|false>

---@type nearmiss.Config
local DEFAULTS = {
  settings = {},
  query = { syntax = 'literal', maxCost = 'auto', case = 'smart', word = false },
  closest = true,
  limit = 1000,
  quickfix_limit = 100000,
  replace_limit = 200000,
  preview = true,
  filters = true,
  history = true,
  icons = true,
  follow = true,
  keys = {
    ['<CR>'] = 'open',
    ['<C-s>'] = 'split',
    ['<C-x>'] = 'split',
    ['<C-v>'] = 'vsplit',
    ['<C-t>'] = 'tab',
    ['<C-q>'] = 'quickfix',
    ['<M-h>'] = 'replace',
    ['<Tab>'] = 'mark',
    ['<C-n>'] = 'down',
    ['<Down>'] = 'down',
    ['<ScrollWheelDown>'] = 'down',
    ['<C-p>'] = 'up',
    ['<Up>'] = 'up',
    ['<ScrollWheelUp>'] = 'up',
    ['<PageDown>'] = 'page_down',
    ['<PageUp>'] = 'page_up',
    ['<LeftMouse>'] = 'click',
    ['<2-LeftMouse>'] = 'click',
    ['<C-f>'] = 'preview_down',
    ['<C-b>'] = 'preview_up',
    ['<C-Up>'] = 'older',
    ['<M-p>'] = 'older',
    ['<C-Down>'] = 'newer',
    ['<M-n>'] = 'newer',
    ['<M-l>'] = 'all',
    ['<M-o>'] = 'spellings',
    ['<M-k>'] = 'more_edits',
    ['<M-j>'] = 'fewer_edits',
    ['<M-a>'] = 'auto_edits',
    ['<M-r>'] = 'regex',
    ['<M-c>'] = 'case',
    ['<M-w>'] = 'word',
    ['<M-e>'] = 'weights',
    ['<M-s>'] = 'skipped',
    ['<F1>'] = 'help',
    ['<Esc>'] = 'close',
    ['<C-c>'] = 'close',
  },
}

---@param name type
---@return fun(value: any): boolean
local function is(name)
  return function(value)
    return type(value) == name
  end
end

---@param value any
---@return boolean
local function is_count(value)
  return type(value) == 'number' and value >= 1 and value % 1 == 0
end

---@param value any
---@return boolean
local function is_command(value)
  return vim.islist(value) and #value > 0 and #vim.tbl_filter(is('string'), value) == #value
end

local SWITCH = { is('boolean'), 'true or false' }

---@type table<string, [function, string]?>
local RULES = {
  cmd = { is_command, "a list such as { 'nearmiss', '--lsp' }" },
  root = { is('function'), 'a function' },
  settings = { is('table'), 'a table' },
  query = { is('table'), 'a table' },
  closest = SWITCH,
  limit = { is_count, 'a whole number from 1' },
  quickfix_limit = { is_count, 'a whole number from 1' },
  replace_limit = { is_count, 'a whole number from 1' },
  preview = SWITCH,
  filters = SWITCH,
  history = SWITCH,
  icons = SWITCH,
  follow = SWITCH,
  keys = { is('table'), 'a table' },
}

---@type nearmiss.Config
M.current = vim.deepcopy(DEFAULTS)

--- An invalid option is reported and keeps its default.
---@param options nearmiss.UserConfig
function M.set(options)
  ---@type any
  local accepted = {}
  for name, value in pairs(options) do
    local rule = RULES[name]
    if not rule then
      message.error(('setup: there is no option "%s"'):format(name))
    elseif not rule[1](value) then
      message.error(('setup: %s must be %s'):format(name, rule[2]))
    else
      accepted[name] = value
    end
  end
  -- `<c-n>` must replace `<C-n>`: they are the same key.
  local keys = vim.deepcopy(DEFAULTS.keys)
  for key, action in pairs(accepted.keys or {}) do
    for default in pairs(DEFAULTS.keys) do
      if vim.keycode(default) == vim.keycode(tostring(key)) then
        keys[default] = nil
      end
    end
    keys[tostring(key)] = action
  end
  M.current = vim.tbl_deep_extend('force', vim.deepcopy(DEFAULTS), accepted) --[[@as nearmiss.Config]]
  M.current.keys = keys
end

--- A fresh copy of the configured query options, with `overrides` on top.
---@param overrides? nearmiss.Query
---@return nearmiss.Query
function M.query(overrides)
  local query = vim.tbl_extend('force', M.current.query, overrides or {})
  local is_closest = query.closest or (query.closest == nil and M.current.closest)
  return is_closest and vim.tbl_extend('keep', query, closest.DEFAULTS) or query
end

--- The keys that run an action, shortest first.
---@param action string
---@return string[]
function M.keys(action)
  local keys = {}
  for key, name in pairs(M.current.keys) do
    keys[#keys + 1] = name == action and not key:find('Scroll') and not key:find('2%-') and key or nil
  end
  table.sort(keys, function(a, b)
    return #a < #b or (#a == #b and a < b)
  end)
  return keys
end

return M
