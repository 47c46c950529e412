--- Lends `n` and `N` to the fuzzy `/` until the next real search, and then gives the user's own maps back.
local config = require('nearmiss.config')

local M = {}

local TARGETS = { n = '<Plug>(nearmiss-next)', N = '<Plug>(nearmiss-prev)' }
local DESCRIPTION = 'nearmiss: follow the fuzzy /'

---@class nearmiss.Loan
---@field pattern string Vim's last search pattern when the loan began
---@field searches integer the number of the last entry in the search history then
---@field maps { mode: string, key: string, old?: table }[]
---@field autocommand integer

---@type nearmiss.Loan?
local loan

--- `maparg` would give a buffer's own map instead.
---@param mode string
---@param key string
---@return any
local function global_map(mode, key)
  for _, map in ipairs(vim.api.nvim_get_keymap(mode)) do
    if map.lhs == key then
      return map
    end
  end
end

local function give_back()
  local ended = assert(loan)
  loan = nil
  vim.api.nvim_del_autocmd(ended.autocommand)
  for _, map in ipairs(ended.maps) do
    if (global_map(map.mode, map.key) or {}).desc == DESCRIPTION then
      vim.keymap.del(map.mode, map.key)
      if map.old then
        vim.fn.mapset(map.mode, false, map.old)
      end
    end
  end
end

--- Searching again for the same pattern leaves the register as it is, but renews its entry in the history.
---@return boolean
local function has_searched()
  local pattern = vim.fn.getreg('/')
  return loan ~= nil
    and (pattern ~= loan.pattern or (vim.fn.histnr('/') ~= loan.searches and vim.fn.histget('/', -1) == pattern))
end

--- Gives the keys back if a real search has taken over, and tells whether it has.
---@return boolean
local function is_taken_over()
  if not has_searched() then
    return false
  end
  give_back()
  return true
end

function M.start()
  if loan then
    give_back()
  end
  if not config.current.follow then
    return
  end
  local maps = {}
  for key, target in pairs(TARGETS) do
    for _, mode in ipairs({ 'n', 'x', 'o' }) do
      local old = global_map(mode, key)
      -- On some keyboard layouts `n` is mapped to a motion that has nothing to do with searching.
      if not (old and old.rhs and not old.rhs:find('[nN]')) then
        maps[#maps + 1] = { mode = mode, key = key, old = old }
        vim.keymap.set(mode, key, function()
          if is_taken_over() then
            -- Typed again, so that the user's own map applies.
            vim.api.nvim_feedkeys(key, 'im', false)
            return ''
          end
          return target
        end, { expr = true, desc = DESCRIPTION })
      end
    end
  end
  local autocommand = vim.api.nvim_create_autocmd('SafeState', {
    callback = function()
      -- 'incsearch' sets the register while a pattern is typed.
      if vim.fn.mode() ~= 'c' then
        is_taken_over()
      end
    end,
  })
  local pattern = vim.fn.getreg('/') --[[@as string]]
  loan = { pattern = pattern, searches = vim.fn.histnr('/'), maps = maps, autocommand = autocommand }
end

return M
