--- A picker's position among the earlier prompts of its kind, from any session.
local config = require('nearmiss.config')
local store = require('nearmiss.store')

---@class nearmiss.History
---@field private kind string
---@field private entries? string[] newest first, after what was typed before stepping back
---@field private position integer
local History = {}
History.__index = History

---@param source nearmiss.SourceName
---@return nearmiss.History
function History.new(source)
  return setmetatable({ kind = source == 'buffer' and 'search' or source, position = 1 }, History)
end

--- `first`, then the other stored prompts, newest first.
---@private
---@param first string
---@return string[]
function History:read(first)
  ---@type string[], table<string, true?>
  local entries, seen = { first }, { [first] = true }
  local records = config.current.history and store.read('prompts') or {}
  for index = #records, 1, -1 do
    local text = records[index].text
    if records[index].kind == self.kind and type(text) == 'string' and not seen[text] then
      seen[text], entries[#entries + 1] = true, text
    end
  end
  return entries
end

---@param text string
function History:add(text)
  if config.current.history and text:find('%S') and self:read('')[2] ~= text then
    store.append('prompts', { kind = self.kind, text = text })
  end
end

--- The prompt to show in place of `current`. Editing a prompt starts again from the newest.
---@param current string
---@param steps 1|-1 1 for an older one
---@return string
function History:step(current, steps)
  if not self.entries or self.entries[self.position] ~= current then
    self.entries, self.position = self:read(current), 1
  end
  self.position = math.max(math.min(self.position + steps, #self.entries), 1)
  return self.entries[self.position] or current
end

return History
