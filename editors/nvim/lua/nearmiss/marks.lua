--- Highlights an item's matches in the previews of other pickers.
local M = {}

local NAMESPACE = vim.api.nvim_create_namespace('nearmiss.marks')

--- snacks previews a loaded buffer itself, so the marks must not outlast the picker.
---@type integer?
local marked_buf

function M.clear()
  if marked_buf and vim.api.nvim_buf_is_valid(marked_buf) then
    vim.api.nvim_buf_clear_namespace(marked_buf, NAMESPACE, 0, -1)
  end
  marked_buf = nil
end

--- A picker may have cut or decoded the lines in its own way, so a range may lie outside them.
---@param buf integer it holds the item's whole file
---@param item nearmiss.Item
---@param group string
function M.show(buf, item, group)
  M.clear()
  marked_buf = buf
  for _, span in ipairs(item.spans or { item.kind and item or nil }) do
    local from, to = assert(span.range).start, assert(span.range)['end']
    local mark = { end_row = to.line, end_col = to.character, hl_group = group, priority = 5000, strict = false }
    vim.api.nvim_buf_set_extmark(buf, NAMESPACE, from.line, from.character, mark)
  end
end

return M
