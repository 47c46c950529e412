--- A standing query on one buffer, kept as extmarks so that its matches move with the text between updates.
local Server = require('nearmiss.server')
local marks = require('nearmiss.marks')
local project = require('nearmiss.project')
local sources = require('nearmiss.sources')

---@class nearmiss.Watch
---@field buf integer
---@field search nearmiss.Search
---@field best? nearmiss.Item the most relevant hit
---@field ended boolean
---@field hit_count integer over `LIMIT` if there are more than are marked
---@field failure? nearmiss.Failure
---@field private on_change fun()
---@field private costs table<integer, integer> by extmark
---@field private server? nearmiss.Server
---@field private document? nearmiss.Document
---@field private id? integer
---@field private version? integer of the text that the marks were found in
local Watch = {}
Watch.__index = Watch

local NAMESPACE = vim.api.nvim_create_namespace('nearmiss.find')
local EDITS_NAMESPACE = vim.api.nvim_create_namespace('nearmiss.find.edits')
--- Every edit brings all the hits again, so their number bounds the work of a keystroke.
Watch.LIMIT = 5000
--- With more hits than this, an edit is sent only once the typing pauses.
local FEW_HITS, PAUSE_MS = 500, 200

---@param search nearmiss.Search
---@param on_change fun()
---@return nearmiss.Watch
function Watch.start(search, on_change)
  local self = setmetatable({ buf = search.buf, search = search, on_change = on_change }, Watch)
  self.ended, self.hit_count, self.costs = false, 0, {}
  self:subscribe()
  return self
end

---@private
function Watch:subscribe()
  local server = Server.get(project.root(self.buf))
  if not server then
    return self:fail({ message = 'the server could not be started', reported = true })
  end
  local requested_version = 0
  self.server, self.id, self.version = server, nil, nil
  server:request({
    method = 'nearmiss/watch',
    buf = self.buf,
    params = function(mirror)
      local document = assert(mirror.documents[self.buf])
      requested_version = document.version
      if not self.ended then
        self:follow(server, document)
      end
      local params = sources.hit_params(self.search, mirror)
      params.uri, params.limit, params.scope, params.near, params.recent = document.uri, Watch.LIMIT + 1, nil, nil, nil
      return params
    end,
    on_result = function(result)
      self.id = result.id
      if self.ended then
        return self:unsubscribe()
      end
      server.watchers[result.id] = function(change)
        self:mark(change.version, change.hits)
      end
      self:mark(requested_version, result.hits)
    end,
    on_failure = function(failure)
      self:fail(failure)
    end,
  })
end

---@private
---@param server nearmiss.Server
---@param document nearmiss.Document
function Watch:follow(server, document)
  local due, is_scheduled = 0, false
  local function sync_when_due()
    local left = due - vim.uv.now()
    is_scheduled = left > 0
    if is_scheduled then
      vim.defer_fn(sync_when_due, left)
    elseif server.alive then
      server.mirror:sync()
    end
  end
  self.document = document
  document.on_edit = function()
    due = vim.uv.now() + (self.hit_count > FEW_HITS and PAUSE_MS or 0)
    if not is_scheduled then
      is_scheduled = true
      vim.schedule(sync_when_due)
    end
  end
  document.on_close = vim.schedule_wrap(function()
    if self.ended then
      return
    elseif server.alive and vim.api.nvim_buf_is_loaded(self.buf) then
      -- The buffer has a new name.
      self:unsubscribe()
      self:subscribe()
    else
      self:stop()
    end
  end)
end

---@private
function Watch:unsubscribe()
  local server, id = self.server, self.id
  self.id = nil
  if server and id and server.alive then
    server.watchers[id] = nil
    server:request({
      method = 'nearmiss/unwatch',
      params = function()
        return { id = id }
      end,
    })
  end
end

---@private
---@param failure nearmiss.Failure
function Watch:fail(failure)
  if not self.ended then
    self.failure = failure
    self:stop()
    self.on_change()
  end
end

---@private
function Watch:clear_marks()
  vim.api.nvim_buf_clear_namespace(self.buf, NAMESPACE, 0, -1)
  vim.api.nvim_buf_clear_namespace(self.buf, EDITS_NAMESPACE, 0, -1)
end

---@private
---@param version integer
---@param hits any[]
function Watch:mark(version, hits)
  if not assert(self.document):is_at(version) then
    return
  end
  self:clear_marks()
  self.version, self.hit_count, self.costs = version, #hits, {}
  self.best, self.search.counts = nil, nil
  local function place_of()
    return { buf = self.buf, label = '' }
  end
  for index = 1, math.min(#hits, Watch.LIMIT) do
    local item = sources.by_name.buffer.item(hits[index], place_of)
    self.best = self.best or item
    for _, span in ipairs(assert(item.spans)) do
      local from, to = span.range.start, span.range['end']
      local mark = vim.api.nvim_buf_set_extmark(self.buf, NAMESPACE, from.line, from.character, {
        end_row = to.line,
        end_col = to.character,
        hl_group = 'NearmissFind',
        strict = false,
      })
      self.costs[mark] = span.cost
      marks.edits(self.buf, EDITS_NAMESPACE, span, 0)
    end
  end
  self.on_change()
end

--- Whether the marks are those of the buffer as it is now.
---@return boolean
function Watch:is_current()
  return self.document ~= nil and self.version ~= nil and self.document:is_at(self.version)
end

---@class nearmiss.Match
---@field line integer from 0
---@field column integer
---@field end_line integer
---@field end_column integer
---@field cost integer

--- In text order.
---@return nearmiss.Match[]
function Watch:matches()
  return vim.tbl_map(function(mark)
    local id, line, column, details = mark[1], mark[2], mark[3], assert(mark[4])
    return {
      line = line,
      column = column,
      end_line = details.end_row,
      end_column = details.end_col,
      cost = self.costs[id],
    }
  end, vim.api.nvim_buf_get_extmarks(self.buf, NAMESPACE, 0, -1, { details = true }))
end

---@param keep_marks? boolean until the next watch of this buffer replaces them, which avoids flicker
function Watch:stop(keep_marks)
  if self.ended then
    return
  end
  self.ended = true
  if self.document then
    self.document.on_edit, self.document.on_close = nil, nil
  end
  self:unsubscribe()
  if not keep_marks and vim.api.nvim_buf_is_valid(self.buf) then
    self:clear_marks()
  end
end

return Watch
