--- What can be searched. Each source turns a search into a request, and its response into items.
local Mirror = require('nearmiss.mirror')
local Server = require('nearmiss.server')
local closest = require('nearmiss.closest')
local config = require('nearmiss.config')
local message = require('nearmiss.message')
local project = require('nearmiss.project')
local recent = require('nearmiss.recent')
local text = require('nearmiss.text')

local M = {}

---@alias nearmiss.SourceName 'search'|'buffer'|'symbols'|'files'
---@alias nearmiss.Span [integer, integer] byte offsets, from 0

---@class nearmiss.Place
---@field label string
---@field path? string
---@field buf? integer for a buffer without a file

---@class nearmiss.Item
---@field place nearmiss.Place
---@field text string the line, the symbol's name or the file's label
---@field highlights nearmiss.Span[] offsets into `text`
---@field range? lsp.Range where to jump to
---@field spans? { range: lsp.Range, cost: integer }[] the matches shown on the line
---@field cost? integer
---@field kind? string
---@field container? string

---@class nearmiss.Search
---@field source nearmiss.SourceName
---@field root string
---@field buf integer the buffer that the user came from
---@field text string
---@field query nearmiss.Query
---@field limit integer
---@field filter nearmiss.Filter
---@field recent nearmiss.Recent
---@field counts? nearmiss.Counts of the text and query, once they have arrived

---@class nearmiss.Results
---@field items nearmiss.Item[] best first
---@field done boolean
---@field skipped { place: nearmiss.Place, reason: string }[]
---@field failure? nearmiss.Failure
---@field budget? integer
---@field truncated? boolean
---@field indexing? boolean searching again may find more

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
  closest.drop_expensive_spans(hit)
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
      local place = place_of(path.uri)
      -- The server labels a buffer without a file by its URI, which means nothing to the user.
      return {
        place = place,
        text = place.buf and place.label or path.label,
        highlights = place.buf and {} or path.highlights,
      }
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

--- The fields that the requests for hits and for spellings share.
---@param search nearmiss.Search
---@param filter nearmiss.Filter
---@param mirror nearmiss.Mirror
---@return table
function M.text_params(search, filter, mirror)
  local fields = vim.tbl_extend('keep', closest.fields(search.query, filter), search.recent)
  fields.pattern, fields.limit = text.valid(search.text), nil
  local external = mirror:external_globs()
  if search.source == 'buffer' then
    fields.scope = { uri = mirror:uri(search.buf) }
  elseif external[1] then
    -- Dropping their hits is not enough: they would still set the closest cost and be counted.
    local own = type(fields.exclude) == 'table' and fields.exclude or { fields.exclude }
    fields.exclude = vim.list_extend(vim.list_slice(own), external)
  end
  return fields
end

---@param search nearmiss.Search
---@param mirror nearmiss.Mirror
---@return table
local function params(search, mirror)
  if M.by_name[search.source].is_text then
    return vim.tbl_extend('force', M.text_params(search, search.filter, mirror), { limit = search.limit })
  end
  -- These responses have no `truncated` field, so request one extra item.
  return vim.tbl_extend('force', search.recent, { query = text.valid(search.text), limit = search.limit + 1 })
end

--- Whether a search can hide matches.
---@param search nearmiss.Search
---@return boolean
function M.can_filter(search)
  return M.by_name[search.source].is_text and closest.applies(search.query)
end

--- Forgets the counted and the chosen spellings, which belong to one text and query.
---@param search nearmiss.Search
function M.reset_spellings(search)
  search.counts, search.filter = nil, { all = search.filter.all }
end

--- Creates a search that starts from the current buffer.
---@param source nearmiss.SourceName
---@param opts nearmiss.Opts
---@return nearmiss.Search
function M.new_search(source, opts)
  local buf = vim.api.nvim_get_current_buf()
  local root, query = project.root(buf), config.query(opts.query)
  return {
    source = source,
    root = root,
    buf = buf,
    text = opts.text or '',
    query = query,
    filter = {},
    recent = query.closest and recent.fields(root, buf) or {},
    limit = config.current.limit,
  }
end

--- Calls `on_results` with the same results table each time items arrive, and once more when the search is done.
---@param search nearmiss.Search
---@param on_results fun(results: nearmiss.Results)
---@return fun() cancel
function M.stream(search, on_results)
  local source, is_local = M.by_name[search.source], search.source == 'buffer'
  ---@type nearmiss.Results
  local results = { items = {}, skipped = {}, done = false }
  ---@param failure? nearmiss.Failure
  local function finish(failure)
    results.done, results.failure = true, failure
    on_results(results)
  end

  local server = Server.get(search.root)
  if not server or (source.is_text and search.text == '') then
    finish(not server and { message = 'the server could not be started', reported = true } or nil)
    return function() end
  end

  ---@type table<string, nearmiss.Place>
  local places = {}
  ---@param uri string
  ---@return nearmiss.Place
  local function place_of(uri)
    places[uri] = places[uri] or locate(search.root, uri)
    return places[uri]
  end
  ---@param result any
  local function add_items(result)
    for _, found in ipairs(result[source.field]) do
      if #results.items == search.limit then
        results.truncated = true
      elseif is_local or not Mirror.is_external(found.uri or found.location.uri) then
        results.items[#results.items + 1] = source.item(found, place_of)
      end
    end
  end

  return server:request({
    method = source.method,
    buf = is_local and search.buf or nil,
    whole_project = not is_local,
    params = function(mirror)
      return params(search, mirror)
    end,
    on_partial = source.is_text and function(result)
      add_items(result)
      on_results(results)
    end or nil,
    on_result = function(result)
      add_items(result)
      results.budget, results.indexing = result.maxCost, result.complete == false
      results.truncated = results.truncated or result.truncated
      for index, file in ipairs(result.skipped or {}) do
        results.skipped[index] = { place = place_of(file.uri), reason = file.reason }
      end
      finish()
    end,
    on_failure = function(failure)
      finish(failure)
    end,
  })
end

--- Like `stream`, but calls back only once, when the search is done.
---@param search nearmiss.Search
---@param on_done fun(results: nearmiss.Results)
---@return fun() cancel
function M.collect(search, on_done)
  return M.stream(search, function(results)
    if results.done then
      on_done(results)
    end
  end)
end

--- Messages that say why the results are incomplete.
---@param results nearmiss.Results
---@return string[]
function M.warnings(results)
  local warnings = {}
  warnings[#warnings + 1] = results.truncated and ('cut at the best %d'):format(#results.items) or nil
  warnings[#warnings + 1] = results.indexing and 'still indexing' or nil
  warnings[#warnings + 1] = #results.skipped > 0 and message.count(#results.skipped, 'file') .. ' skipped' or nil
  return warnings
end

--- Echoes the error or the warnings, for pickers that cannot show them.
---@param results nearmiss.Results
function M.echo_warnings(results)
  local line = results.failure and results.failure.message or table.concat(M.warnings(results), '; ')
  line = vim.fn.strcharpart(text.printable(line), 0, vim.v.echospace)
  vim.api.nvim_echo({ { line, 'WarningMsg' } }, false, {})
end

return M
