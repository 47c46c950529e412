--- Shows the lines around an item. It reads the file itself, so previewing loads no buffer and starts no tool.
local layout = require('nearmiss.picker.layout')
local lone_cr = require('nearmiss.lone_cr')
local marks = require('nearmiss.marks')
local row = require('nearmiss.row')
local text = require('nearmiss.text')

local M = {}

local NAMESPACE = vim.api.nvim_create_namespace('nearmiss.preview')
local CONTEXT_LINES = 200
local LINE_BYTES = 1000
local BLOCK_BYTES = 256 * 1024

---@param place nearmiss.Place
---@return integer?
local function loaded_buffer(place)
  for _, buf in ipairs(vim.api.nvim_list_bufs()) do
    local is_same = buf == place.buf or (place.path and vim.api.nvim_buf_get_name(buf):gsub('\\', '/') == place.path)
    if is_same and vim.api.nvim_buf_is_loaded(buf) then
      return buf
    end
  end
end

--- The lines from `first` up to `last`, counted from 0. Earlier lines are skipped without being copied.
---@param path string
---@param first integer
---@param last integer
---@return string[]
local function read_file(path, first, last)
  local stat = vim.uv.fs_stat(path)
  local file = stat and stat.type == 'file' and io.open(path, 'rb')
  if not file then
    return {}
  end
  local lines, line, partial = {}, 0, ''
  while line < last do
    local block, from = file:read(BLOCK_BYTES), 1
    if not block then
      lines[#lines + 1] = partial ~= '' and partial or nil
      break
    end
    while line < last do
      local newline = block:find('\n', from, true)
      if line >= first and #partial <= LINE_BYTES then
        partial = partial .. block:sub(from, math.min((newline or math.huge) - 1, from + LINE_BYTES))
      end
      if not newline then
        break
      end
      lines[#lines + 1] = line >= first and partial:gsub('\r$', '') or nil
      line, from, partial = line + 1, newline + 1, ''
    end
  end
  file:close()
  if first == 0 and lines[1] then
    lines[1] = lines[1]:gsub('^\239\187\191', '')
  end
  return lines
end

--- The matches in an item's own text, when that is shown on `line`.
---@param item nearmiss.Item
---@param line integer
---@return nearmiss.Matched[]
local function spans_in_text(item, line)
  ---@param span nearmiss.Span
  ---@return lsp.Range
  local function range(span)
    return { start = { line = line, character = span[1] }, ['end'] = { line = line, character = span[2] } }
  end
  return vim.tbl_map(function(span)
    local edits = {}
    for _, edit in ipairs(item.edits or {}) do
      edits[#edits + 1] = span[1] <= edit[1] and edit[2] <= span[2] and { range = range(edit) } or nil
    end
    return { range = range(span), edits = edits }
  end, item.highlights)
end

--- The lines to show, the first one's number from 0, and the matches in them.
---@param item nearmiss.Item
---@param buf? integer
---@return string[] lines
---@return integer first
---@return nearmiss.Matched[] spans
local function excerpt(item, buf)
  local line = item.range and item.range.start.line or 0
  local first, last = math.max(line - CONTEXT_LINES, 0), (item.range and item.range['end'].line or 0) + CONTEXT_LINES
  local lines = buf and vim.api.nvim_buf_get_lines(buf, first, last, false)
    or read_file(item.place.path or '', first, last)
  local is_binary = false
  for index, each in ipairs(lines) do
    lines[index] = each:sub(1, LINE_BYTES)
    is_binary = is_binary or (not buf and each:find('\0', 1, true) ~= nil)
  end
  local own = lines[line - first + 1]
  if item.spans and (is_binary or not own) then
    return { text.printable(item.text) }, line, spans_in_text(item, line)
  elseif is_binary then
    return { 'No preview: this file is binary or UTF-16.' }, line, {}
  elseif not lines[1] and item.is_file and first > 0 then
    -- The line that was typed after the name is far past the end.
    return excerpt({ place = item.place, text = item.text, highlights = {} }, buf)
  elseif item.spans and item.is_multiline then
    return lines, first, item.spans
  elseif item.spans and own ~= item.text then
    -- The line is long or in another encoding, so show the server's excerpt instead.
    lines[line - first + 1] = item.text:gsub('\n', ' ')
  end
  return lines, first, item.spans and spans_in_text(item, line) or marks.spans(item)
end

--- Highlights a buffer's syntax without setting 'filetype', which would run the user's plugins on it.
---@param buf integer
---@param filetype string
local function highlight_syntax(buf, filetype)
  if vim.b[buf].nearmiss_filetype == filetype then
    return
  end
  vim.b[buf].nearmiss_filetype = filetype
  vim.treesitter.stop(buf)
  local language = filetype ~= '' and vim.treesitter.language.get_lang(filetype)
  if not (language and pcall(vim.treesitter.start, buf, language)) then
    vim.bo[buf].syntax = filetype
  end
end

---@param pane nearmiss.Pane
---@param item? nearmiss.Item
function M.show(pane, item)
  if vim.api.nvim_win_get_config(pane.win).hide then
    return
  end
  vim.api.nvim_buf_clear_namespace(pane.buf, NAMESPACE, 0, -1)
  if not item then
    vim.api.nvim_buf_set_lines(pane.buf, 0, -1, false, {})
    layout.set(pane, { statuscolumn = '' })
    return layout.label(pane, 'title', {})
  end

  local buf, width = loaded_buffer(lone_cr.correct(item).place), vim.api.nvim_win_get_width(pane.win)
  local lines, first, spans = excerpt(item, buf)
  vim.api.nvim_buf_set_lines(pane.buf, 0, -1, false, lines)
  highlight_syntax(
    pane.buf,
    buf and vim.bo[buf].filetype or vim.filetype.match({ filename = item.place.label, buf = pane.buf }) or ''
  )
  local digits = #tostring(first + #lines)
  layout.set(pane, { statuscolumn = ('%%#LineNr# %%%d{v:lnum+%d} '):format(digits, first) })
  layout.label(
    pane,
    'title',
    { { (' %s '):format(text.tail(text.printable(item.place.label), width - 2)), 'NearmissTitle' } }
  )

  local line = math.max(math.min(item.range and item.range.start.line - first or 0, #lines - 1), 0)
  local more_lines = item.range and item.range['end'].line - item.range.start.line or 0
  if item.range then
    vim.api.nvim_buf_set_extmark(pane.buf, NAMESPACE, line, 0, {
      end_row = line + more_lines + 1,
      hl_group = 'NearmissPreviewLine',
      hl_eol = true,
      priority = 1,
      strict = false,
    })
  end
  marks.draw(pane.buf, NAMESPACE, item, spans, 'NearmissPreviewMatch', first)
  -- The column to scroll to: the end of a match, or the start of one that may be wider than the window.
  ---@type integer
  local column = item.range and item.range['end'].character or 0
  if item.is_multiline then
    column = assert(item.range).start.character
  elseif item.spans then
    local focus = row.focus(item)
    column = item.similarity and focus[1] or focus[2]
  end
  vim.api.nvim_win_call(pane.win, function()
    local height, room = vim.api.nvim_win_get_height(pane.win), width - digits - 2
    local top = math.max(math.min(line - math.max(math.floor((height - 1 - more_lines) / 2), 0), #lines - height), 0)
    local match_end = vim.fn.virtcol({ line + 1, math.min(column, #(lines[line + 1] or '')) }) --[[@as integer]]
    local left = match_end > room and match_end - math.floor(room * 0.9) or 0
    vim.fn.winrestview({ lnum = line + 1, col = math.max(column - 1, 0), topline = top + 1, leftcol = left })
  end)
end

---@param pane nearmiss.Pane
---@param direction 1|-1
function M.scroll(pane, direction)
  vim.api.nvim_win_call(pane.win, function()
    vim.cmd('normal! ' .. vim.keycode(direction == 1 and '<C-d>' or '<C-u>'))
  end)
end

return M
