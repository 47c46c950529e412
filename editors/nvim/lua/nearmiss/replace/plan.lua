--- Works out what a replacement would change, and keeps what the user has chosen of that.
---
--- The project's search only names the files. Each is then searched again as Neovim reads it, so the preview and the
--- edits come from the same text.
local Document = require('nearmiss.document')
local config = require('nearmiss.config')
local files = require('nearmiss.replace.files')
local items = require('nearmiss.items')
local message = require('nearmiss.message')
local sources = require('nearmiss.sources')
local text = require('nearmiss.text')

local M = {}

---@class nearmiss.Job
---@field search nearmiss.Search
---@field replacement string as typed
---@field preserve_case? boolean

---@class nearmiss.PlannedSpelling
---@field text string
---@field cost? integer unknown if only Neovim's reading of a file has it
---@field example? string
---@field count integer
---@field changes integer the matches that differ from their replacement
---@field ticked boolean

---@class nearmiss.Change
---@field range lsp.Range
---@field old string
---@field new string
---@field first_line string
---@field last_line string
---@field spelling nearmiss.PlannedSpelling
---@field ticked boolean

---@class nearmiss.PlannedFile
---@field place nearmiss.Place
---@field digest string
---@field format string
---@field changes nearmiss.Change[] # in text order

---@alias nearmiss.LeftAlone { place: nearmiss.Place, reason: string }

---@class nearmiss.Plan
---@field spellings nearmiss.PlannedSpelling[]
---@field files nearmiss.PlannedFile[]
---@field left_alone nearmiss.LeftAlone[]

local COPY = 'untitled:nearmiss-external-replace'
local ESCAPES = { n = '\n', t = '\t', ['\\'] = '\\' }
local NO_GROUPS = { 'literal', 'snippet', 'subsequence' }
local FILE_FILTERS = { 'include', 'exclude', 'types', 'excludeTypes', 'near', 'recent' }

---@param job nearmiss.Job
---@return string
local function template(job)
  if vim.list_contains(NO_GROUPS, sources.query(job.search).syntax) then
    return (job.replacement:gsub('%$', '$$'))
  end
  return (job.replacement:gsub('\\(.)', ESCAPES))
end

--- Sends a request with the job's query, and raises its failure.
---@param job nearmiss.Job
---@param server nearmiss.Server
---@param method string
---@param lines? string[] the text to search in place of the job's files
---@return any
local function ask(job, server, method, lines)
  local is_local = job.search.source == 'buffer'
  local result, failure = server:wait({
    method = method,
    buf = is_local and job.search.buf or nil,
    whole_project = not is_local,
    params = function(mirror)
      local fields = sources.text_params(job.search, { all = true }, mirror)
      fields.limit, fields.replacement, fields.preserveCase = 0, template(job), job.preserve_case
      fields.keepExact = true
      if lines then
        local document = { uri = COPY, languageId = '', version = 1, text = Document.text(lines) }
        server:notify('textDocument/didOpen', { textDocument = document })
        fields.scope = { uri = COPY }
        for _, field in ipairs(FILE_FILTERS) do
          fields[field] = nil
        end
      end
      return fields
    end,
  })
  if lines then
    server:notify('textDocument/didClose', { textDocument = { uri = COPY } })
  end
  return result or error(failure)
end

--- The text between two positions, with `\n` between lines.
---@param lines string[]
---@param from lsp.Position
---@param to lsp.Position
---@return string
function M.between(lines, from, to)
  local parts = {}
  for line = from.line, to.line do
    local first, last = line == from.line and from.character + 1 or 1, line == to.line and to.character or -1
    parts[#parts + 1] = assert(lines[line + 1]):sub(first, last)
  end
  return table.concat(parts, '\n')
end

--- A file's changes, or else why it is left alone.
---@param reading nearmiss.Reading
---@param edits lsp.TextEdit[]
---@param spelling_of fun(old: string): nearmiss.PlannedSpelling
---@return nearmiss.Change[]
---@return string?
local function changes_of(reading, edits, spelling_of)
  local changes, refused = {}, {}
  for _, edit in ipairs(edits) do
    local range, lines = edit.range, reading.lines
    local is_inside = range['end'].line < #lines
    local old = is_inside and M.between(lines, range.start, range['end']) or ''
    local reason = not is_inside and 'takes in the last line end'
      -- The server saw other characters in their place.
      or (old:find('\r[^\n]') or old:find('\r$') or text.valid(old) ~= old) and 'holds a lone CR or an invalid byte'
      or not files.can_hold(reading.encoding, edit.newText)
        and ('has a replacement that %s cannot hold'):format(reading.encoding)
    if reason then
      refused[#refused + 1] = ('the match on line %d %s'):format(range.start.line + 1, reason)
    else
      local spelling = spelling_of((old:gsub('\r\n', '\n')))
      spelling.count = spelling.count + 1
      if old ~= edit.newText then
        spelling.changes = spelling.changes + 1
        changes[#changes + 1] = {
          range = range,
          old = old,
          new = edit.newText,
          first_line = lines[range.start.line + 1],
          last_line = lines[range['end'].line + 1],
          spelling = spelling,
          ticked = true,
        }
      end
    end
  end
  if not edits[1] then
    return changes, ('it has no match as Neovim reads it (%s)'):format(reading.encoding)
  end
  return changes, refused[1] and refused[1] .. (refused[2] and (' (and %d more)'):format(#refused - 1) or '')
end

--- The project's spellings with no matches yet, and a function that finds or adds one. Only exact ones start ticked,
--- unless the user has chosen some.
---@param job nearmiss.Job
---@param server nearmiss.Server
---@return nearmiss.PlannedSpelling[]
---@return fun(old: string): nearmiss.PlannedSpelling
local function list_spellings(job, server)
  local list, by_text, total, chosen = {}, {}, 0, job.search.filter.spellings
  ---@param old string
  ---@param found? nearmiss.Spelling
  ---@return nearmiss.PlannedSpelling
  local function spelling_of(old, found)
    if not by_text[old] then
      local cost, example = found and found.cost, found and found.example
      local ticked = chosen and vim.list_contains(chosen, old) or not chosen and cost == 0
      by_text[old] = { text = old, cost = cost, example = example, count = 0, changes = 0, ticked = ticked }
      list[#list + 1] = by_text[old]
    end
    return by_text[old]
  end
  for _, found in ipairs(ask(job, server, 'nearmiss/spellings').spellings) do
    spelling_of((found.text:gsub('\r\n?', '\n')), found)
    total = total + found.count
  end
  if total > config.current.replace_limit then
    local advice = '%d matches are over the replace_limit of %d; narrow the search, or raise that option'
    error({ message = advice:format(total, config.current.replace_limit) })
  end
  return list, spelling_of
end

---@param job nearmiss.Job
---@return nearmiss.Plan
local function build(job)
  local server, no_server = sources.server(job.search)
  if not server then
    error(no_server)
  elseif text.valid(job.replacement) ~= job.replacement then
    error({ message = 'the replacement is not valid UTF-8' })
  end
  local spellings, spelling_of = list_spellings(job, server)
  local found, place_of = ask(job, server, 'nearmiss/replace'), items.places(job.search.root, server.mirror)
  ---@type nearmiss.Plan
  local plan = { spellings = {}, files = {}, left_alone = {} }
  for index, file in ipairs(found.skipped) do
    plan.left_alone[index] = { place = place_of(file.uri), reason = file.reason }
  end
  local progress = message.progress('reading', #found.edit.documentChanges)
  for index, document in ipairs(found.edit.documentChanges) do
    progress(index)
    local place = place_of(document.textDocument.uri)
    local reading, reason = files.read(place)
    if reason == files.INTERRUPTED then
      error({ message = reason, reported = true })
    elseif reading then
      local own = ask(job, server, 'nearmiss/replace', reading.lines).edit.documentChanges[1]
      local changes
      changes, reason = changes_of(reading, own and own.edits or {}, spelling_of)
      plan.files[#plan.files + 1] = changes[1]
        and { place = place, digest = files.digest(reading.lines), format = reading.format, changes = changes }
    end
    plan.left_alone[#plan.left_alone + 1] = reason and { place = place, reason = reason }
  end
  plan.spellings = vim.tbl_filter(function(spelling)
    return spelling.count > 0
  end, spellings)
  return plan
end

--- Blocks until the plan is made; CTRL-C cancels. A failure is shown.
---@param job nearmiss.Job
---@return nearmiss.Plan?
function M.make(job)
  ---@type boolean, any
  local ok, result = pcall(build, job)
  message.clear()
  if ok then
    return result
  end
  message.failure(type(result) == 'table' and result or { message = files.reason(result) })
end

--- Unticks the changes that are on none of these items' lines.
---@param plan nearmiss.Plan
---@param marked nearmiss.Item[] with corrected positions
function M.keep_marked(plan, marked)
  local lines = {}
  for _, item in ipairs(marked) do
    for _, span in ipairs(item.spans or {}) do
      lines[('%s:%d'):format(item.place.buf or item.place.path, span.range.start.line)] = true
    end
  end
  for _, file in ipairs(plan.files) do
    for _, change in ipairs(file.changes) do
      change.ticked = lines[('%s:%d'):format(file.place.buf or file.place.path, change.range.start.line)] ~= nil
    end
  end
end

--- What the user has unticked, kept from one plan of a job to the next.
---@class nearmiss.Choices
---@field spellings table<string, boolean?>
---@field files table<string|integer, { digest: string, ticked: table<string, true?> }?> those with an unticked change

---@param change nearmiss.Change
---@return string
local function start_of(change)
  return change.range.start.line .. ':' .. change.range.start.character
end

---@param plan nearmiss.Plan
---@param choices nearmiss.Choices
function M.save_choices(plan, choices)
  for _, spelling in ipairs(plan.spellings) do
    choices.spellings[spelling.text] = spelling.ticked
  end
  for _, file in ipairs(plan.files) do
    ---@type table<string, true?>, boolean
    local ticked, is_whole = {}, true
    for _, change in ipairs(file.changes) do
      ticked[start_of(change)], is_whole = change.ticked or nil, is_whole and change.ticked
    end
    choices.files[file.place.buf or file.place.label] = not is_whole and { digest = file.digest, ticked = ticked }
      or nil
  end
end

--- If a file with an unticked change was edited, there is no telling which that was, so all are unticked.
---@param plan nearmiss.Plan
---@param choices nearmiss.Choices
function M.restore_choices(plan, choices)
  for _, spelling in ipairs(plan.spellings) do
    spelling.ticked = vim.F.if_nil(choices.spellings[spelling.text], spelling.ticked)
  end
  for _, file in ipairs(plan.files) do
    local old = choices.files[file.place.buf or file.place.label]
    for _, change in ipairs(file.changes) do
      change.ticked = not old or (old.digest == file.digest and old.ticked[start_of(change)] ~= nil)
    end
  end
end

--- The changes that would be made.
---@param file nearmiss.PlannedFile
---@return nearmiss.Change[]
function M.chosen(file)
  return vim.tbl_filter(function(change)
    return change.ticked and change.spelling.ticked
  end, file.changes)
end

return M
