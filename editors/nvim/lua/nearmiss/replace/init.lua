--- The preview of a replacement: a tab page in which spellings and matches are ticked, and then replaced.
local apply = require('nearmiss.replace.apply')
local highlights = require('nearmiss.highlights')
local jump = require('nearmiss.jump')
local layout = require('nearmiss.picker.layout')
local lone_cr = require('nearmiss.lone_cr')
local message = require('nearmiss.message')
local plans = require('nearmiss.replace.plan')
local row = require('nearmiss.row')
local rows = require('nearmiss.replace.rows')
local sources = require('nearmiss.sources')

---@class nearmiss.Review
---@field job nearmiss.Job
---@field plan nearmiss.Plan
---@field choices nearmiss.Choices
---@field rows nearmiss.PreviewRow[]
---@field outcome? string
---@field buf integer
---@field origin integer the window to return to
local Review = {}
Review.__index = Review

local NAMESPACE = vim.api.nvim_create_namespace('nearmiss.replace')

---@type table<integer, nearmiss.Review?> by buffer
local reviews = {}

-- A preview may have 100,000 rows, so only those on screen are highlighted.
vim.api.nvim_set_decoration_provider(NAMESPACE, {
  on_win = function(_, _, buf)
    return reviews[buf] ~= nil
  end,
  on_line = function(_, _, buf, line)
    local shown = assert(reviews[buf]).rows[line + 1]
    local _, ranges = row.join(shown and shown.chunks() or {})
    for _, range in ipairs(ranges) do
      local mark = { end_col = range[1][2], hl_group = range[2], ephemeral = true, strict = false }
      vim.api.nvim_buf_set_extmark(buf, NAMESPACE, line, range[1][1], mark)
    end
  end,
})

--- Writes rows `first` to `last` in place of themselves, or else all rows in place of all lines.
---@param first? integer
---@param last? integer
function Review:write(first, last)
  local lines = vim.tbl_map(function(shown)
    return (row.join(shown.chunks()))
  end, vim.list_slice(self.rows, first, last))
  vim.bo[self.buf].modifiable = true
  vim.api.nvim_buf_set_lines(self.buf, (first or 1) - 1, last or -1, false, lines)
  vim.bo[self.buf].modifiable, vim.bo[self.buf].modified = false, false
end

function Review:draw()
  self.rows = rows.list(self.job, self.plan, self.outcome)
  self:write()
end

--- Ticks the cursor's row or the selected rows; if all are ticked, unticks them.
function Review:toggle()
  local from, to = vim.fn.line('v'), vim.fn.line('.')
  from, to = math.min(from, to), math.max(from, to)
  ---@type { ticked: boolean }[], boolean, boolean
  local ticks, has_spellings, all_ticked = {}, false, true
  if vim.fn.mode() ~= 'n' then
    vim.cmd('normal! \27')
  end
  for _, shown in ipairs(vim.list_slice(self.rows, from, to)) do
    -- A selection that runs over a heading must not tick what lies outside it.
    if shown.ticks and (from == to or not shown.is_heading) then
      vim.list_extend(ticks, shown.ticks)
      has_spellings = has_spellings or not shown.file
    end
  end
  for _, tick in ipairs(ticks) do
    all_ticked = all_ticked and tick.ticked
  end
  for _, tick in ipairs(ticks) do
    tick.ticked = not all_ticked
  end
  -- A file that was unticked stays so when another spelling is ticked.
  local heading = from == to and self.rows[from] or {}
  for _, change in ipairs(heading.is_heading and heading.file and heading.file.changes or {}) do
    change.ticked = not all_ticked
  end
  if has_spellings then
    self:draw()
  else
    while (self.rows[from] or {}).file and (self.rows[from - 1] or {}).file do
      from = from - 1
    end
    while (self.rows[to + 1] or {}).file do
      to = to + 1
    end
    self:write(from, to)
    self:write(2, 2)
  end
end

--- Previews again, with these fields of the job changed.
---@param changed? table
function Review:refresh(changed)
  local job = vim.tbl_extend('force', self.job, changed or {}) --[[@as nearmiss.Job]]
  local plan = plans.make(job)
  if plan and vim.api.nvim_buf_is_valid(self.buf) then
    plans.save_choices(self.plan, self.choices)
    plans.restore_choices(plan, self.choices)
    self.job, self.plan, self.outcome = job, plan, nil
    self:draw()
  end
end

---@param default string
---@param on_answer fun(replacement: string)
local function ask_replacement(default, on_answer)
  vim.ui.input({ prompt = 'Replace with: ', default = default }, function(answer)
    if answer then
      on_answer(answer)
    end
  end)
end

function Review:edit()
  ask_replacement(self.job.replacement, function(replacement)
    self:refresh({ replacement = replacement })
  end)
end

function Review:toggle_case()
  self:refresh({ preserve_case = not self.job.preserve_case })
end

function Review:open()
  local shown = self.rows[vim.fn.line('.')]
  if shown and shown.file then
    jump.to({ place = shown.file.place, range = shown.range, text = '', highlights = {} }, 'split')
  end
end

function Review:close()
  vim.api.nvim_buf_delete(self.buf, { force = true })
  if vim.api.nvim_win_is_valid(self.origin) then
    vim.api.nvim_set_current_win(self.origin)
  end
end

--- The preview stays open only to name the files that could not be changed.
function Review:replace()
  local question = rows.question(self.plan)
  if not question then
    return message.warn('nothing is ticked')
  elseif vim.fn.confirm(question, '&Yes\n&No', 2) ~= 1 then
    return
  end
  message.clear()
  local matches, buffers, left_alone = apply.run(self.plan)
  local outcome = ('replaced %s in %s'):format(rows.matches(matches), message.count(buffers, 'buffer'))
    .. (buffers > 0 and '; :wall saves' or '')
  local missed = #left_alone + #self.plan.left_alone
  if left_alone[1] then
    plans.save_choices(self.plan, self.choices)
    self.plan = { spellings = {}, files = {}, left_alone = vim.list_extend(left_alone, self.plan.left_alone) }
    self.outcome = outcome
    self:draw()
  else
    self:close()
  end
  message.clear()
  if missed > 0 then
    message.warn(('%s; %s left alone'):format(outcome, message.count(missed, 'file')))
  else
    message.info(outcome)
  end
end

---@type [string, string, fun(review: nearmiss.Review)][]
local KEYS = {
  { '<Tab>', 'tick', Review.toggle },
  { 'R', 'replace', Review.replace },
  { '<CR>', 'open', Review.open },
  { 'cc', 'edit', Review.edit },
  { '~', 'preserve case', Review.toggle_case },
  { '<C-l>', 'refresh', Review.refresh },
  { 'q', 'close', Review.close },
}

---@param job nearmiss.Job
---@param plan nearmiss.Plan
local function show(job, plan)
  local buf, hints = vim.api.nvim_create_buf(false, true), {}
  local self = setmetatable({ job = job, plan = plan, buf = buf, choices = { spellings = {}, files = {} } }, Review)
  self.origin = vim.api.nvim_get_current_win()
  vim.bo[buf].bufhidden, vim.bo[buf].undolevels, vim.bo[buf].modeline = 'wipe', -1, false
  vim.api.nvim_buf_set_name(buf, 'nearmiss://' .. buf .. '/replace')
  self:draw()
  reviews[buf] = self
  vim.api.nvim_create_autocmd('BufUnload', {
    buffer = buf,
    callback = function()
      reviews[buf] = nil
    end,
  })
  for index, key in ipairs(KEYS) do
    hints[index] = ('%%#NearmissOption#%s %%#NearmissDim#%s'):format(key[1], key[2])
    vim.keymap.set(key[3] == Review.toggle and { 'n', 'x' } or 'n', key[1], function()
      key[3](self)
    end, { buffer = buf, nowait = true, desc = key[2] })
  end
  highlights.define()
  vim.cmd('tab sbuffer ' .. buf)
  layout.set({ buf = buf, win = 0 }, {
    winbar = table.concat(hints, '  '),
    cursorline = true,
    wrap = true,
    breakindent = true,
    breakindentopt = 'shift:10',
    number = false,
    relativenumber = false,
    list = false,
    spell = false,
    foldenable = false,
  })
  vim.fn.search([[^  \[]], 'cW')
  vim.bo[buf].filetype = 'nearmiss-replace'
end

local M = {}

--- Previews the replacement of a search's matches, and asks for the replacement unless it is given.
---@param search nearmiss.Search
---@param opts nearmiss.ReplaceOpts
---@param marked? nearmiss.Item[] if there are any, only their lines start ticked
function M.start(search, opts, marked)
  if sources.prompt(search).pattern == '' then
    return message.error('replace needs a pattern')
  end
  ---@param replacement string
  local function preview(replacement)
    -- A resumed picker goes on changing its search.
    local job = { search = vim.deepcopy(search), replacement = replacement, preserve_case = opts.preserve_case }
    local plan = plans.make(job)
    if plan and not plan.spellings[1] and not plan.left_alone[1] then
      message.warn('no match for ' .. search.text)
    elseif plan then
      if marked and marked[1] then
        plans.keep_marked(plan, vim.tbl_map(lone_cr.correct, marked))
      end
      show(job, plan)
    end
  end
  if opts.replacement then
    preview(opts.replacement)
  else
    ask_replacement('', preview)
  end
end

return M
