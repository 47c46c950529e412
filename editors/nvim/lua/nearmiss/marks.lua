--- Highlights matches and their edits in a buffer.
local text = require('nearmiss.text')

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
---@param buf integer
---@param namespace integer
---@param range integer[] the first line and column, then the last
---@param group string
---@param priority integer
local function mark(buf, namespace, range, group, priority)
  local options = { end_row = range[3], end_col = range[4], hl_group = group, priority = priority, strict = false }
  vim.api.nvim_buf_set_extmark(buf, namespace, math.max(assert(range[1]), 0), assert(range[2]), options)
end

---@param buf integer
---@param namespace integer
---@param span nearmiss.Matched
---@param first integer the line of the file that the buffer starts with
function M.edits(buf, namespace, span, first)
  for _, edit in ipairs(span.edits or {}) do
    local from, to = edit.range.start, edit.range['end']
    local line = math.floor(from.line - first)
    local end_line = math.floor(to.line - first)
    local column, end_column, group = from.character, to.character, 'NearmissEdit'
    if line == end_line and column == end_column and line >= 0 then
      local own, last = vim.api.nvim_buf_get_lines(buf, line, line + 1, false)[1] or '', span.range['end']
      column, end_column, group = text.edit_mark(own, column, column, last.line == to.line and last.character or #own)
    end
    mark(buf, namespace, { line, column, end_line, end_column }, group, 5001)
  end
end

--- A snippet's match is shaded, so that only what differs stands out.
---@param buf integer
---@param namespace integer
---@param item nearmiss.Item
---@param spans nearmiss.Matched[]
---@param group string for a match
---@param first integer the line of the file that the buffer starts with
function M.draw(buf, namespace, item, spans, group, first)
  for _, span in ipairs(spans) do
    local from, to = span.range.start, span.range['end']
    local range = { from.line - first, from.character, math.max(to.line - first, 0), to.character }
    mark(buf, namespace, range, item.similarity and 'NearmissPreviewLine' or group, item.similarity and 1 or 5000)
    M.edits(buf, namespace, span, first)
  end
end

--- A hit's matches, or a symbol's name.
---@param item nearmiss.Item
---@return nearmiss.Matched[]
function M.spans(item)
  return item.spans or item.kind and { { range = assert(item.range) } } or {}
end

--- For the preview of another picker.
---@param buf integer it holds the item's whole file
---@param item nearmiss.Item
---@param group string
function M.show(buf, item, group)
  M.clear()
  marked_buf = buf
  M.draw(buf, NAMESPACE, item, M.spans(item), group, 0)
end

return M
