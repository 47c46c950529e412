--- What can be searched. Each source turns a question into a request, and its result into items.
local Mirror = require('nearmiss.mirror')
local Server = require('nearmiss.server')
local config = require('nearmiss.config')
local message = require('nearmiss.message')
local project = require('nearmiss.project')
local text = require('nearmiss.text')

local M = {}

---@alias nearmiss.SourceName 'search'|'buffer'|'symbols'|'files'
---@alias nearmiss.Span [integer, integer] byte offsets, from 0

---@class nearmiss.Place
---@field label string
---@field path? string
---@field buf? integer for a buffer that is no file

---@class nearmiss.Item
---@field place nearmiss.Place
---@field text string the line, the symbol's name or the file's label
---@field highlights nearmiss.Span[] offsets into `text`
---@field range? lsp.Range where to jump to
---@field spans? { range: lsp.Range }[] every match on the line
---@field cost? integer
---@field kind? string
---@field container? string

---@class nearmiss.Question
---@field source nearmiss.SourceName
---@field root string
---@field buf integer the buffer that the user came from
---@field text string
---@field query nearmiss.Query
---@field limit integer

---@class nearmiss.Answer
---@field items nearmiss.Item[] best first
---@field done boolean
---@field skipped { place: nearmiss.Place, reason: string }[]
---@field failure? nearmiss.Failure
---@field budget? integer
---@field truncated? boolean
---@field indexing? boolean asking again may find more

---@class nearmiss.Source
---@field title string
---@field method string
---@field field string where the result lists what was found
---@field is_text boolean it searches text, so the query options apply
---@field item fun(found: any, place_of: fun(uri: string): nearmiss.Place): nearmiss.Item

---@param hit any
---@param place_of fun(uri: string): nearmiss.Place
---@return nearmiss.Item
local function hit_item(hit, place_of)
  local cheapest = hit.spans[1]
  for _, span in ipairs(hit.spans) do
    cheapest = span.cost < cheapest.cost and span or cheapest
  end
  return {
    place = place_of(hit.uri),
    text = hit.preview.text,
    highlights = hit.preview.highlights,
    range = (cheapest or hit).range,
    spans = hit.spans,
    cost = hit.cost,
  }
end

---@type table<nearmiss.SourceName, nearmiss.Source>
M.by_name = {
  search = { title = 'Search', method = 'nearmiss/search', field = 'hits', is_text = true, item = hit_item },
  buffer = { title = 'Buffer', method = 'nearmiss/search', field = 'hits', is_text = true, item = hit_item },
  symbols = {
    title = 'Symbols',
    method = 'nearmiss/symbols',
    field = 'symbols',
    is_text = false,
    item = function(symbol, place_of)
      return {
        place = place_of(symbol.location.uri),
        text = symbol.name,
        highlights = symbol.highlights,
        range = symbol.location.range,
        kind = tostring(vim.lsp.protocol.SymbolKind[symbol.kind] or 'symbol'):lower(),
        container = symbol.containerName,
      }
    end,
  },
  files = {
    title = 'Files',
    method = 'nearmiss/paths',
    field = 'paths',
    is_text = false,
    item = function(path, place_of)
      return { place = place_of(path.uri), text = path.label, highlights = path.highlights }
    end,
  },
}

---@param root string
---@param uri string
---@return nearmiss.Place
local function locate(root, uri)
  local buf = Mirror.buffer_of(uri)
  if buf then
    local name = vim.api.nvim_buf_is_valid(buf) and vim.api.nvim_buf_get_name(buf) or ''
    return { buf = buf, label = name == '' and '[No Name]' or vim.fn.fnamemodify(name, ':~:.') }
  end
  local path = vim.uri_to_fname(uri)
  if vim.fn.has('win32') == 1 then
    path = path:gsub('\\', '/')
  end
  return { path = path, label = project.relative(root, path) or vim.fn.fnamemodify(path, ':~') }
end

---@param question nearmiss.Question
---@param mirror nearmiss.Mirror
---@return table
local function params(question, mirror)
  local pattern = text.valid(question.text)
  if not M.by_name[question.source].is_text then
    -- These results do not say when they are cut, so one more is asked for.
    return { query = pattern, limit = question.limit + 1 }
  end
  local scope = question.source == 'buffer' and { uri = mirror:uri(question.buf) } or nil
  return vim.tbl_extend('force', question.query, { pattern = pattern, limit = question.limit, scope = scope })
end

--- A question from the current buffer.
---@param source nearmiss.SourceName
---@param opts nearmiss.Opts
---@return nearmiss.Question
function M.question(source, opts)
  local buf = vim.api.nvim_get_current_buf()
  return {
    source = source,
    root = project.root(buf),
    buf = buf,
    text = opts.text or '',
    query = config.query(opts.query),
    limit = config.current.limit,
  }
end

--- Calls `on_answer` with one growing answer, as its items arrive and once more when it is done.
---@param question nearmiss.Question
---@param on_answer fun(answer: nearmiss.Answer)
---@return fun() cancel
function M.ask(question, on_answer)
  local source, is_local = M.by_name[question.source], question.source == 'buffer'
  ---@type nearmiss.Answer
  local answer = { items = {}, skipped = {}, done = false }
  ---@param failure? nearmiss.Failure
  local function finish(failure)
    answer.done, answer.failure = true, failure
    on_answer(answer)
  end

  local server = Server.get(question.root)
  if not server or (source.is_text and question.text == '') then
    finish(not server and { message = 'the server could not be started', reported = true } or nil)
    return function() end
  end

  ---@type table<string, nearmiss.Place>
  local places = {}
  ---@param uri string
  ---@return nearmiss.Place
  local function place_of(uri)
    places[uri] = places[uri] or locate(question.root, uri)
    return places[uri]
  end
  ---@param result any
  local function take(result)
    for _, found in ipairs(result[source.field]) do
      if #answer.items == question.limit then
        answer.truncated = true
      elseif is_local or not Mirror.is_guest(found.uri or found.location.uri) then
        answer.items[#answer.items + 1] = source.item(found, place_of)
      end
    end
  end

  return server:request({
    method = source.method,
    buf = is_local and question.buf or nil,
    whole_project = not is_local,
    params = function(mirror)
      return params(question, mirror)
    end,
    on_partial = source.is_text and function(result)
      take(result)
      on_answer(answer)
    end or nil,
    on_result = function(result)
      take(result)
      answer.budget, answer.indexing = result.maxCost, result.complete == false
      answer.truncated = answer.truncated or result.truncated
      for index, file in ipairs(result.skipped or {}) do
        answer.skipped[index] = { place = place_of(file.uri), reason = file.reason }
      end
      finish()
    end,
    on_failure = function(failure)
      finish(failure)
    end,
  })
end

--- Like `ask`, but calls back only once, when the answer is done.
---@param question nearmiss.Question
---@param on_done fun(answer: nearmiss.Answer)
---@return fun() cancel
function M.ask_whole(question, on_done)
  return M.ask(question, function(answer)
    if answer.done then
      on_done(answer)
    end
  end)
end

--- What an answer leaves out, in words.
---@param answer nearmiss.Answer
---@return string[]
function M.gaps(answer)
  local gaps = {}
  gaps[#gaps + 1] = answer.truncated and ('cut at the best %d'):format(#answer.items) or nil
  gaps[#gaps + 1] = answer.indexing and 'still indexing' or nil
  gaps[#gaps + 1] = #answer.skipped > 0 and message.count(#answer.skipped, 'file') .. ' skipped' or nil
  return gaps
end

--- Says on the command line what went wrong or is left out, for pickers that have no place for it.
---@param answer nearmiss.Answer
function M.echo_gaps(answer)
  local line = answer.failure and answer.failure.message or table.concat(M.gaps(answer), '; ')
  line = vim.fn.strcharpart(text.printable(line), 0, vim.v.echospace)
  vim.api.nvim_echo({ { line, 'WarningMsg' } }, false, {})
end

return M
