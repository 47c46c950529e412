local config = require('nearmiss.config')
local message = require('nearmiss.message')
local sources = require('nearmiss.sources')
local text = require('nearmiss.text')

local M = {}

local UNTIL_INTERRUPTED = 2 ^ 31 - 1

---@param item nearmiss.Item
---@return vim.quickfix.entry
local function entry(item)
  local range, note = item.range, item.cost and '~' .. item.cost or item.kind
  return {
    bufnr = item.place.buf,
    filename = item.place.path,
    lnum = range and range.start.line + 1 or 1,
    col = range and range.start.character + 1 or 1,
    end_lnum = range and range['end'].line + 1,
    end_col = range and range['end'].character + 1,
    text = (note and note .. ' ' or '') .. vim.trim(text.printable(item.text)),
  }
end

--- Makes a new quickfix list and opens it. Skipped files follow the hits, as entries that `:cnext` passes over.
---@param question nearmiss.Question
---@param answer nearmiss.Answer
function M.show(question, answer)
  local entries, notes = vim.tbl_map(entry, answer.items), sources.gaps(answer)
  for _, file in ipairs(answer.skipped) do
    entries[#entries + 1] = { text = ('skipped %s: %s'):format(file.place.label, file.reason), valid = 0 }
  end
  if #answer.items == 0 then
    table.insert(notes, 1, 'no match for ' .. question.text)
  end
  vim.fn.setqflist({}, ' ', { title = 'nearmiss: ' .. question.text, items = entries })
  vim.cmd(#entries > 0 and 'botright copen' or 'cclose')
  if #notes > 0 then
    message.warn(table.concat(notes, '; '))
  end
end

--- Asks, waits as `:grep` does, and shows the answer. CTRL-C gives up.
---@param question nearmiss.Question
function M.fill(question)
  question = vim.tbl_extend('force', question, { limit = config.current.quickfix_limit })
  ---@type { answer?: nearmiss.Answer }
  local arrived = {}
  local cancel = sources.ask_whole(question, function(answer)
    arrived.answer = answer
  end)
  vim.wait(UNTIL_INTERRUPTED, function()
    return arrived.answer ~= nil
  end)
  local answer = arrived.answer
  if not answer then
    cancel()
  elseif answer.failure then
    message.failure(answer.failure)
  else
    M.show(question, answer)
  end
end

---@param pattern string
---@param query nearmiss.Query
function M.grep(pattern, query)
  M.fill(sources.question('search', { text = pattern, query = vim.tbl_extend('keep', query, { syntax = 'regex' }) }))
end

return M
