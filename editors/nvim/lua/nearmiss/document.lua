--- The server's copy of one buffer. Edits are merged into one line range until the next flush.
local text = require('nearmiss.text')

---@alias nearmiss.Notify fun(method: string, params: table)

---@class nearmiss.Document
---@field buf integer
---@field uri string
---@field version integer
---@field on_edit? fun() called while the buffer is locked; set while a standing query needs the document
---@field on_close? fun()
---@field private notify nearmiss.Notify
---@field private attached boolean
---@field private closed boolean
---@field private sent_lines integer the line count of the server's copy
---@field private lines integer the line count after the pending edits
---@field private head? integer the number of unchanged lines at the start; nil if nothing changed
---@field private tail integer the number of unchanged lines at the end
local Document = {}
Document.__index = Document

--- What the server is sent for a buffer's lines. Every byte keeps its line and column.
---@param lines string[]
---@return string
function Document.text(lines)
  local joined = lines[1] and table.concat(lines, '\n') .. '\n' or ''
  -- The protocol ends a line at a lone CR, and Neovim does not.
  if joined:find('\r', 1, true) then
    joined = joined:gsub('\r\n?', { ['\r'] = ' ' })
  end
  return text.valid(joined)
end

---@param buf integer
---@param first integer
---@param last integer
---@return string
local function read(buf, first, last)
  return Document.text(vim.api.nvim_buf_get_lines(buf, first, last, true))
end

---@param buf integer
---@param uri string
---@param notify nearmiss.Notify
---@return nearmiss.Document
function Document.open(buf, uri, notify)
  local count = vim.api.nvim_buf_line_count(buf)
  local self = setmetatable({ buf = buf, uri = uri, notify = notify, version = 1 }, Document)
  self.closed, self.sent_lines, self.lines, self.tail = false, count, count, count
  self:attach()
  notify('textDocument/didOpen', {
    textDocument = { uri = uri, languageId = vim.bo[buf].filetype, version = 1, text = read(buf, 0, count) },
  })
  return self
end

---@private
function Document:attach()
  self.attached = vim.api.nvim_buf_attach(self.buf, false, {
    on_lines = function(_, _, _, first, old_end, new_end)
      self:mark_changed(first, self.lines - old_end)
      self.lines = self.lines + new_end - old_end
      return self.closed
    end,
    on_reload = function()
      self:mark_changed(0, 0)
    end,
    on_detach = function()
      self.attached = false
      self:mark_changed(0, 0)
    end,
  })
end

---@private
---@param head integer
---@param tail integer
function Document:mark_changed(head, tail)
  self.head, self.tail = math.min(self.head or head, head), math.min(self.tail, tail)
  if self.on_edit then
    self.on_edit()
  end
end

--- Whether the buffer still holds the text of this version.
---@param version integer
---@return boolean
function Document:is_at(version)
  return not self.closed and self.version == version and not self.head
end

function Document:flush()
  local head, tail = self.head, self.tail
  if not head then
    return
  end
  if not self.attached then
    self:attach()
  end
  local count = vim.api.nvim_buf_line_count(self.buf)
  -- An emptied buffer keeps one line that no edit reports.
  if count ~= self.lines or tail < 0 or head + tail > math.min(count, self.sent_lines) then
    head, tail = 0, 0
  end
  local range = { start = { line = head, character = 0 }, ['end'] = { line = self.sent_lines - tail, character = 0 } }
  self.version, self.head, self.tail, self.sent_lines, self.lines = self.version + 1, nil, count, count, count
  self.notify('textDocument/didChange', {
    textDocument = { uri = self.uri, version = self.version },
    contentChanges = { { range = range, text = read(self.buf, head, count - tail) } },
  })
end

function Document:close()
  self.closed, self.on_edit = true, nil
  self.notify('textDocument/didClose', { textDocument = { uri = self.uri } })
  if self.on_close then
    self.on_close()
  end
end

return Document
