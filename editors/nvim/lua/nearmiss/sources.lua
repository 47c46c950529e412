--- What can be searched. Each source turns a search into a request, and its response into items.
local Mirror = require('nearmiss.mirror')
local Server = require('nearmiss.server')
local closest = require('nearmiss.closest')
local config = require('nearmiss.config')
local flags = require('nearmiss.flags')
local items = require('nearmiss.items')
local message = require('nearmiss.message')
local project = require('nearmiss.project')
local prompt = require('nearmiss.prompt')
local recent = require('nearmiss.recent')
local scope = require('nearmiss.scope')
local text = require('nearmiss.text')

local M = {}

---@alias nearmiss.SourceName 'search'|'buffer'|'symbols'|'files'

---@class nearmiss.Search
---@field source nearmiss.SourceName
---@field root string
---@field scope? nearmiss.Scope
---@field failure? nearmiss.Failure why it cannot run
---@field buf integer the buffer that the user came from
---@field text string as typed, with any filters
---@field has_filters boolean whether `text` is read for them
---@field is_plain? boolean what looked like filters in this `text` has turned out to be text
---@field query nearmiss.Query
---@field limit integer
---@field filter nearmiss.Filter
---@field recent nearmiss.Recent
---@field replace? nearmiss.ReplaceOpts set if the search is the first step of a replacement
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
---@field item fun(found: any, place_of: nearmiss.PlaceOf): nearmiss.Item

---@type table<nearmiss.SourceName, nearmiss.Source>
M.by_name = {
  search = { title = 'Search', method = 'nearmiss/search', field = 'hits', is_text = true, item = items.hit },
  buffer = { title = 'Buffer', method = 'nearmiss/search', field = 'hits', is_text = true, item = items.hit },
  symbols = { title = 'Symbols', method = 'nearmiss/symbols', field = 'symbols', is_text = false, item = items.symbol },
  files = { title = 'Files', method = 'nearmiss/paths', field = 'paths', is_text = false, item = items.file },
}

--- The search's text, split into its pattern and the rest.
---@param search nearmiss.Search
---@return nearmiss.Prompt
function M.prompt(search)
  if search.source == 'files' then
    local parsed = prompt.parse_file(search.text)
    parsed.pattern = project.relative(search.root, parsed.pattern) or parsed.pattern:gsub('^%./', '')
    return parsed
  end
  local parsed = search.has_filters and not search.is_plain and prompt.parse(search.text)
    or { pattern = search.text, query = {} }
  if M.by_name[search.source].is_text then
    prompt.read_line_breaks(parsed, search.query)
  end
  return parsed
end

--- The search's query with its prompt's filters. Exclusions add to the query's own, and the rest replace them.
---@param search nearmiss.Search
---@return nearmiss.Query
function M.query(search)
  local query = vim.tbl_extend('force', search.query, {})
  for field, value in pairs(M.prompt(search).query) do
    if vim.startswith(field, 'exclude') then
      flags.add(query, field, value --[[@as string[] ]])
    else
      query[field] = value
    end
  end
  if search.replace then
    -- The spellings that are chosen must be those that are replaced.
    query.keepExact = true
  end
  if query.syntax == 'snippet' then
    -- The original would hide its near copies, and a snippet has no words.
    query.closest, query.tight, query.word = nil, nil, nil
    query.order = query.order ~= 'relevance' and query.order or nil
  end
  return query
end

--- What a prompt holds after several lines were pasted into it.
---@param search nearmiss.Search
---@param lines string[]
---@return string
function M.pasted(search, lines)
  local joined = prompt.one_line(table.concat(lines, M.by_name[search.source].is_text and '\n' or ' '))
  return search.has_filters and prompt.quote(joined) or vim.trim(joined)
end

--- The search's server, or why there is none.
---@param search nearmiss.Search
---@return nearmiss.Server?
---@return nearmiss.Failure?
function M.server(search)
  local server = not search.failure and Server.get(search.root, search.scope) or nil
  return server,
    not server and (search.failure or { message = 'the server could not be started', reported = true }) or nil
end

--- The fields that the requests for hits and for spellings share.
---@param search nearmiss.Search
---@param filter nearmiss.Filter
---@param mirror nearmiss.Mirror
---@return table
function M.text_params(search, filter, mirror)
  local fields = vim.tbl_extend('keep', closest.fields(M.query(search), filter), search.recent)
  fields.pattern, fields.limit = text.valid(M.prompt(search).pattern), nil
  if search.source == 'buffer' then
    fields.scope = { uri = mirror:uri(search.buf) }
  else
    if search.scope then
      fields.include, fields.exclude =
        scope.globs(search.root, fields.include), scope.globs(search.root, fields.exclude)
    end
    -- Dropping their hits is not enough: they would still set the closest cost and be counted.
    flags.add(fields, 'exclude', mirror:external_globs())
  end
  return fields
end

--- The fields of a request for hits.
---@param search nearmiss.Search
---@param mirror nearmiss.Mirror
---@return table
function M.hit_params(search, mirror)
  local fields = M.text_params(search, search.filter, mirror)
  local has_edits = not fields.invert and fields.syntax ~= 'subsequence'
  return vim.tbl_extend('keep', fields, { limit = search.limit, edits = has_edits or nil })
end

---@param search nearmiss.Search
---@param mirror nearmiss.Mirror
---@return table
local function params(search, mirror)
  if M.by_name[search.source].is_text then
    return M.hit_params(search, mirror)
  end
  -- These responses have no `truncated` field, so request one extra item.
  return vim.tbl_extend(
    'force',
    search.recent,
    { query = text.valid(M.prompt(search).pattern), limit = search.limit + 1 }
  )
end

--- Whether a search can hide matches.
---@param search nearmiss.Search
---@return boolean
function M.can_filter(search)
  return M.by_name[search.source].is_text and closest.applies(M.query(search))
end

--- Whether a search shows only the matches of least cost.
---@param search nearmiss.Search
---@return boolean
function M.shows_closest(search)
  return closest.is_on(M.query(search), search.filter)
end

--- Forgets the counted and the chosen spellings, and whatever else belongs to one text and query.
---@param search nearmiss.Search
function M.reset_spellings(search)
  search.is_plain, search.counts, search.filter = nil, nil, { all = search.filter.all }
end

--- Creates a search that starts from the current buffer.
---@param source nearmiss.SourceName
---@param opts nearmiss.Opts
---@return nearmiss.Search
function M.new_search(source, opts)
  local buf = vim.api.nvim_get_current_buf()
  local root, own_scope, failure = scope.resolve(buf, source == 'buffer' and {} or opts)
  local query, has_filters = config.query(opts.query), source == 'search' and config.current.filters
  local typed = opts.text or ''
  typed = prompt.one_line(M.by_name[source].is_text and typed or typed:match('[^\r\n]*%S[^\r\n]*') or typed)
  if opts.literal then
    query.syntax = query.syntax == 'snippet' and 'snippet' or 'literal'
    typed = has_filters and prompt.quote(typed) or typed
  end
  return {
    source = source,
    root = root,
    scope = own_scope,
    failure = failure,
    buf = buf,
    text = typed,
    has_filters = has_filters,
    query = query,
    filter = {},
    recent = (query.closest or source == 'files') and recent.fields(root, buf) or {},
    limit = config.current.limit,
  }
end

--- The options that find the near copies of `opts.text`, or else of the selection or the cursor's line.
---@param opts nearmiss.Opts
---@return nearmiss.Opts
function M.similar(opts)
  local query = { syntax = 'snippet', maxCost = 'auto' }
  return vim.tbl_deep_extend('keep', opts, { text = opts.text or text.at_cursor(true), literal = true, query = query })
end

--- Calls `on_results` with the same results table each time items arrive, and once more when the search is done.
---@param search nearmiss.Search
---@param on_results fun(results: nearmiss.Results)
---@return fun() cancel
local function stream(search, on_results)
  local source, is_local = M.by_name[search.source], search.source == 'buffer'
  ---@type nearmiss.Results
  local results = { items = {}, skipped = {}, done = false }
  ---@param failure? nearmiss.Failure
  local function finish(failure)
    results.done, results.failure = true, failure
    on_results(results)
  end

  local server, no_server = M.server(search)
  if not server or (source.is_text and search.text == '') then
    finish(no_server)
    return function() end
  end

  local place_of, typed = items.places(search.root, server.mirror), M.prompt(search)
  local is_snippet = source.is_text and M.query(search).syntax == 'snippet'
  local length = is_snippet and vim.fn.strchars((text.valid(typed.pattern):gsub('[%s%z]', '')))
  ---@param result any
  local function add_items(result)
    for _, found in ipairs(result[source.field]) do
      if #results.items == search.limit then
        results.truncated = true
      elseif is_local or not Mirror.is_external(found.uri or found.location.uri) then
        local item = source.item(found, place_of)
        item.range = item.range or typed.position and { start = typed.position, ['end'] = typed.position }
        item.similarity = length and items.similarity(assert(item.cost), length) or nil
        results.items[#results.items + 1] = item
      end
    end
    if search.source == 'files' and typed.pattern ~= '' then
      recent.promote(results.items, typed.pattern, search.recent)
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

--- Like the function above. If the filters leave no hit and the whole prompt occurs exactly, as `GET /api/` may, then
--- that is what is searched for.
---@param search nearmiss.Search
---@param on_results fun(results: nearmiss.Results)
---@return fun() cancel
function M.stream(search, on_results)
  ---@type { cancel?: fun() }
  local next_step = {}
  local cancel = stream(search, function(results)
    if
      not results.done
      or results.items[1]
      or results.failure
      or search.filter.spellings
      or not M.prompt(search).filters
    then
      return on_results(results)
    end
    local exact = vim.tbl_extend('force', search.query, { maxCost = 0 })
    local changed = { is_plain = true, limit = 1, query = exact }
    local probe = vim.tbl_extend('force', search, changed) --[[@as nearmiss.Search]]
    next_step.cancel = stream(probe, function(found)
      if found.done and found.items[1] then
        search.is_plain, search.counts = true, nil
        next_step.cancel = stream(search, on_results)
      elseif found.done then
        on_results(results)
      end
    end)
  end)
  return function()
    cancel()
    if next_step.cancel then
      next_step.cancel()
    end
  end
end

--- Says that the end of the prompt chose the files, for a search that found nothing.
---@param search nearmiss.Search
---@return string?
function M.filter_note(search)
  local filters = M.prompt(search).filters
  return filters and ('only in %s (end with -- to search for that as text)'):format(text.printable(filters))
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

--- What a picker says while it waits for `server`.
---@param server? nearmiss.Server
---@return string?
function M.progress(server)
  return server and server.progress and ('indexing %d%%'):format(server.progress)
end

return M
