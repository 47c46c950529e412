--- Draws a picker's state into its prompt and list. Only the rows on screen exist.
local Chooser = require('nearmiss.picker.chooser')
local config = require('nearmiss.config')
local layout = require('nearmiss.picker.layout')
local prompt = require('nearmiss.prompt')
local row = require('nearmiss.row')
local sources = require('nearmiss.sources')
local summary = require('nearmiss.summary')
local text = require('nearmiss.text')

local M = {}

local NAMESPACE = vim.api.nvim_create_namespace('nearmiss.picker')

---@param picker nearmiss.Picker
---@return nearmiss.Chunk[][]
local function item_rows(picker)
  local win, items = picker.panes.list.win, picker.results.items
  local visible = vim.list_slice(items, picker.top, picker.top + vim.api.nvim_win_get_height(win) - 1)
  local columns = row.columns(picker.search, vim.api.nvim_win_get_width(win) - 3, picker.icons, picker.git)
  row.align(columns, visible)
  return vim.tbl_map(function(item)
    local signs = (item == picker:item() and '>' or ' ') .. (picker.marked[item] and '+' or ' ')
    return vim.list_extend({ { signs, 'NearmissPrompt' } }, row.chunks(item, columns))
  end, visible)
end

--- The message shown when the list is empty.
---@param picker nearmiss.Picker
---@return nearmiss.Chunk[][]
local function notice_rows(picker)
  local results = picker.results
  if results.failure then
    return vim.tbl_map(function(line)
      return { { ' ' .. text.printable(line), 'NearmissError' } }
    end, vim.split(results.failure.message, '\n'))
  elseif not results.done or picker.search.text == '' then
    return {}
  end
  local key = results.budget and config.keys('more_edits')[1]
  local notice = results.indexing and ' No match yet.'
    or key and (' No match up to ~%d. %s raises the budget.'):format(results.budget, key)
    or ' No match.'
  local note = sources.filter_note(picker.search)
  return { { { notice, 'NearmissDim' } }, note and { { ' Searched ' .. note .. '.', 'NearmissDim' } } or nil }
end

---@param picker nearmiss.Picker
local function draw_list(picker)
  local pane, chooser = picker.panes.list, picker.chooser
  local shows_items = not picker.panel and #(chooser and chooser:spellings() or picker.results.items) > 0
  local rows = chooser and chooser:rows(vim.api.nvim_win_get_height(pane.win))
    or shows_items and item_rows(picker)
    or picker.panel and vim.list_slice(picker.panel.rows, picker.panel.top)
    or notice_rows(picker)
  local lines, ranges = {}, {}
  for index, chunks in ipairs(rows) do
    lines[index], ranges[index] = row.join(chunks)
  end
  layout.set(pane, { wrap = not shows_items })
  vim.api.nvim_buf_clear_namespace(pane.buf, NAMESPACE, 0, -1)
  vim.api.nvim_buf_set_lines(pane.buf, 0, -1, false, lines)
  for index, line_ranges in ipairs(ranges) do
    for order, range in ipairs(line_ranges) do
      local mark = { end_col = range[1][2], hl_group = range[2], priority = 1 + order }
      vim.api.nvim_buf_set_extmark(pane.buf, NAMESPACE, index - 1, range[1][1], mark)
    end
  end
  if shows_items then
    local line = (chooser or picker).selected - (chooser or picker).top
    local mark = { end_row = line + 1, hl_group = 'NearmissSelected', hl_eol = true, priority = 1, strict = false }
    vim.api.nvim_buf_set_extmark(pane.buf, NAMESPACE, line, 0, mark)
  end
end

---@param picker nearmiss.Picker
local function draw_prompt(picker)
  local buf, results = picker.panes.prompt.buf, picker.results
  local count = #results.items > 0
      and ('%d/%d%s'):format(picker.selected, #results.items, results.truncated and '+' or '')
    or ''
  local chooser, counts = picker.chooser, picker.search.counts
  if chooser and counts and counts.spellings[1] then
    count = ('%d/%d%s'):format(chooser.selected, #counts.spellings, counts.truncated and '+' or '')
  end
  local activity = sources.progress(picker.server) or not results.done and 'searching'
  vim.api.nvim_buf_clear_namespace(buf, NAMESPACE, 0, -1)
  vim.api.nvim_buf_set_extmark(buf, NAMESPACE, 0, 0, {
    virt_text = { { (activity and activity .. '… ' or '') .. count .. ' ', 'NearmissDim' } },
    virt_text_pos = 'eol_right_align',
  })
  local location, pattern = results.failure and results.failure.data, sources.prompt(picker.search).pattern
  local typed_pattern = picker.search.has_filters
      and not picker.search.is_plain
      and prompt.parse(picker.search.text).pattern
    or picker.search.text
  if typed_pattern ~= picker.search.text then
    local mark = { end_col = #picker.search.text, hl_group = 'NearmissFilter', strict = false }
    vim.api.nvim_buf_set_extmark(buf, NAMESPACE, 0, #typed_pattern + 1, mark)
  end
  if location and location.pattern == pattern then
    local mark = { end_col = #pattern, hl_group = 'NearmissErrorSpot', strict = false }
    vim.api.nvim_buf_set_extmark(buf, NAMESPACE, 0, math.min(location.offset, #pattern - 1), mark)
  end
end

--- The query options. Those that differ from the configuration are highlighted.
---@param picker nearmiss.Picker
---@return nearmiss.Chunk[]
local function options(picker)
  local query, chunks = sources.query(picker.search), {}
  ---@param field string
  ---@param label string|false|nil
  local function add(field, label)
    if label then
      local group = query[field] == config.current.query[field] and 'NearmissDim' or 'NearmissOption'
      vim.list_extend(chunks, { { #chunks == 0 and ' ' or ' · ', 'NearmissDim' }, { label, group } })
    end
  end
  local rule, budget = query.maxCost or 'auto', picker.budget
  add('syntax', query.syntax)
  add('multiline', query.multiline and 'multiline')
  add(
    'maxCost',
    type(rule) == 'number' and 'up to ~' .. rule or budget and ('%s ~%d'):format(rule, budget) or tostring(rule)
  )
  add('case', ({ smart = 'smart case', insensitive = 'ignore case', sensitive = 'match case' })[query.case])
  add('word', query.word and 'whole word')
  add('weights', query.weights and (type(query.weights) == 'string' and query.weights or 'custom') .. ' weights')
  return vim.list_extend(chunks, { { ' ', 'NearmissDim' } })
end

--- The right of the footer: what is hidden or missing from the list, and the help key.
---@param picker nearmiss.Picker
---@return nearmiss.Chunk[]
local function notes(picker)
  local warnings, chunks = sources.warnings(picker.results), {}
  warnings[#warnings + 1] = picker.server and picker.server.stop_reason and 'the server stopped'
  local skipped_key, help_key = #picker.results.skipped > 0 and config.keys('skipped')[1], config.keys('help')[1]
  if #warnings > 0 then
    chunks[1] =
      { (' %s%s '):format(table.concat(warnings, ' · '), skipped_key and ' ' .. skipped_key or ''), 'NearmissWarning' }
  end
  local hint = summary.hint(picker.search, config.keys('all')[1], config.keys('spellings')[1])
  hint = picker.chooser and Chooser.hint() or hint
  local next_key = picker.search.replace and not picker.chooser and config.keys('open')[1]
  hint = next_key and row.concat({ { { next_key .. ' replace…', 'NearmissDim' } }, hint }, ' · ') or hint
  local with_help = row.concat({ hint, { help_key and { help_key .. ' keys', 'NearmissDim' } or nil } }, ' · ')
  local room = layout.room(picker.panes.list, chunks) + 1
  local keys = (row.width(with_help) <= room or not hint[1]) and with_help or row.truncate(hint, room)
  if keys[1] then
    vim.list_extend(chunks, row.concat({ { { ' ' } }, keys, { { ' ' } } }, ''))
  end
  return chunks
end

---@param picker nearmiss.Picker
local function draw_footers(picker)
  local search, panes, best = picker.search, picker.panes, picker.results.items[1]
  local right = notes(picker)
  if not sources.by_name[search.source].is_text then
    return layout.footer(panes.list, {}, right)
  end
  local heading = picker.chooser and { { 'Spellings', 'NearmissSpelling' } } or summary.heading(search, best)
  local query_options = options(picker)
  -- In a narrow window the heading matters more than options that are still the configured ones.
  local is_changed = not vim.deep_equal(search.query, config.query())
  local fits = not heading[1] or row.width(heading) <= layout.room(panes.prompt, query_options)
  layout.footer(panes.prompt, heading, (fits or is_changed) and query_options or {})
  local others = picker.chooser and {} or summary.others(search, best, layout.room(panes.list, right))
  layout.footer(panes.list, others, right)
end

---@param picker nearmiss.Picker
function M.draw(picker)
  local source, panes = sources.by_name[picker.search.source], picker.panes
  local project = picker.search.source == 'buffer' and '' or vim.fs.basename(picker.search.root)
  layout.label(panes.prompt, 'title', {
    { (' %s '):format(picker.search.replace and 'Replace' or source.title), 'NearmissTitle' },
    project ~= '' and { text.printable(project) .. ' ', 'NearmissDim' } or nil,
  })
  draw_footers(picker)
  draw_prompt(picker)
  draw_list(picker)
end

return M
