--- Keeps a server's open documents equal to the project's buffers.
---
--- No buffer is attached to the LSP client. That would fire the user's LspAttach maps in every buffer, mix position
--- encodings with their real language servers, and give all unnamed buffers the same URI.
local Document = require('nearmiss.document')
local disk = require('nearmiss.disk')
local project = require('nearmiss.project')
local text = require('nearmiss.text')

---@class nearmiss.Mirror
---@field documents table<integer, nearmiss.Document?> by buffer
---@field private root string
---@field private scope? nearmiss.Scope
---@field private stamps table<string, string?> of the scope's files that were sent from disk, by URI
---@field private notify nearmiss.Notify
local Mirror = {}
Mirror.__index = Mirror

--- An external buffer is searched on its own and is not part of the project, such as a help page.
local EXTERNAL_NAME = 'nearmiss-external-'
local EXTERNAL = 'untitled:' .. EXTERNAL_NAME

---@param root string
---@param scope? nearmiss.Scope
---@param notify nearmiss.Notify
---@return nearmiss.Mirror
function Mirror.new(root, scope, notify)
  return setmetatable({ root = root, scope = scope, notify = notify, documents = {}, stamps = {} }, Mirror)
end

---@param uri string
---@return boolean
function Mirror.is_external(uri)
  return vim.startswith(uri, EXTERNAL)
end

--- The buffer number in a URI that is not a file's.
---@param uri string
---@return integer?
function Mirror.buffer_of(uri)
  return tonumber(uri:match('^untitled:[%a-]+(%d+)$')) --[[@as integer?]]
end

--- The buffer that the server has in place of a URI's file.
---@param uri string
---@return integer?
function Mirror:buffer_at(uri)
  for buf, document in pairs(self.documents) do
    if document and document.uri == uri then
      return buf
    end
  end
end

---@param buf integer
---@return string
function Mirror:uri(buf)
  if not project.contains(self.root, buf, self.scope and self.scope.paths) then
    return EXTERNAL .. buf
  end
  local file = project.file(buf)
  return file and vim.uri_from_fname(file) or 'untitled:buffer-' .. buf
end

--- A file cannot be a workspace folder, so each that a scope names is sent as a document, unless it has a buffer.
--- That also gets it searched if it is ignored.
---@private
---@param buffers table<integer, string> the URIs of the buffers
function Mirror:sync_files(buffers)
  local in_buffer = {}
  for _, uri in pairs(buffers) do
    in_buffer[uri] = true
  end
  for _, path in ipairs(self.scope and self.scope.files or {}) do
    local uri = vim.uri_from_fname(path)
    local stamp = not in_buffer[uri] and disk.stamp(path) or ''
    if self.stamps[uri] and self.stamps[uri] ~= stamp then
      self.stamps[uri] = nil
      self.notify('textDocument/didClose', { textDocument = { uri = uri } })
    end
    if stamp ~= '' and not self.stamps[uri] then
      self.stamps[uri] = stamp
      local content = text.valid(disk.decode(disk.read(path) or '') or '')
      self.notify(
        'textDocument/didOpen',
        { textDocument = { uri = uri, languageId = '', version = 1, text = content } }
      )
    end
  end
end

---@param external? integer a buffer to include even if it is not in the project
function Mirror:sync(external)
  ---@type table<integer, string>
  local wanted = {}
  for _, buf in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buf) then
      local uri, document = self:uri(buf), self.documents[buf]
      if not Mirror.is_external(uri) or buf == external or (document and document.on_edit) then
        wanted[buf] = uri
      end
    end
  end
  -- Closing comes first, since a URI may pass from one buffer to another.
  for buf, document in pairs(self.documents) do
    if document and document.uri ~= wanted[buf] then
      self.documents[buf] = nil
      document:close()
    end
  end
  self:sync_files(wanted)
  for buf, uri in pairs(wanted) do
    local document = self.documents[buf]
    if document then
      document:flush()
    else
      self.documents[buf] = Document.open(buf, uri, self.notify)
    end
  end
end

--- Globs that exclude the open external buffers from a search.
---@return string[]
function Mirror:external_globs()
  local globs = {}
  for buf, document in pairs(self.documents) do
    globs[#globs + 1] = document and Mirror.is_external(document.uri) and EXTERNAL_NAME .. buf or nil
  end
  return globs
end

function Mirror:close()
  local documents = self.documents
  self.documents = {}
  for _, document in pairs(documents) do
    document:close()
  end
end

return Mirror
