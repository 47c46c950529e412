--- What the picker's keys do.
local closest = require('nearmiss.closest')
local config = require('nearmiss.config')
local jump = require('nearmiss.jump')
local preview = require('nearmiss.picker.preview')
local quickfix = require('nearmiss.quickfix')
local sources = require('nearmiss.sources')
local text = require('nearmiss.text')

---@alias nearmiss.Run fun(picker: nearmiss.Picker)
---@alias nearmiss.Action { name: string, help: string, run: nearmiss.Run }

local MAX_BUDGET = 254

--- In the order of the list.
---@param picker nearmiss.Picker
---@return nearmiss.Item[]
local function marked_items(picker)
  return vim.tbl_filter(function(item)
    return picker.marked[item] ~= nil
  end, picker.results.items)
end

---@param picker nearmiss.Picker
local function replace(picker)
  picker:when_ready(function()
    local search, marked = picker.search, marked_items(picker)
    if sources.by_name[search.source].is_text and picker:item() then
      search.filter = picker.chooser and picker.chooser:filter() or search.filter
      picker:leave(function()
        require('nearmiss.replace').start(search, search.replace or {}, marked)
      end)
    end
  end)
end

---@param how nearmiss.OpenMode
---@return nearmiss.Run
local function open(how)
  return function(picker)
    picker:when_ready(function()
      local item, marked = picker:item(), marked_items(picker)
      if picker.chooser then
        picker:set_filter(picker.chooser:filter())
      elseif picker.search.replace and how == 'open' then
        replace(picker)
      elseif item then
        picker:leave(function()
          jump.to_all(marked[1] and marked or { item }, how)
        end)
      end
    end)
  end
end

---@param picker nearmiss.Picker
local function to_quickfix(picker)
  if picker.results.done and #picker.results.items == 0 then
    return
  end
  local marked = marked_items(picker)
  picker:leave(function()
    if #marked > 0 then
      quickfix.show(picker.search, { items = marked, skipped = {}, done = true })
    else
      quickfix.fill(picker.search)
    end
  end)
end

---@param picker nearmiss.Picker
local function mark(picker)
  picker:when_ready(function()
    local item = picker:item()
    if picker.chooser then
      picker.chooser:toggle_mark()
      picker:move(1)
    elseif item then
      picker.marked[item] = not picker.marked[item] or nil
      picker:move(1)
    end
  end, picker.selected >= #picker.results.items)
end

---@param direction integer
---@param by_page? boolean
---@return nearmiss.Run
local function move(direction, by_page)
  return function(picker)
    local steps = direction * (by_page and vim.api.nvim_win_get_height(picker.panes.list.win) or 1)
    picker:when_ready(function()
      picker:move(steps)
    end, not picker.results.items[picker.selected + steps])
  end
end

---@param direction 1|-1
---@return nearmiss.Run
local function scroll(direction)
  return function(picker)
    preview.scroll(picker.panes.preview, direction)
  end
end

---@param steps 1|-1
---@return nearmiss.Run
local function recall(steps)
  return function(picker)
    picker:set_prompt(picker.history:step(picker.search.text, steps))
  end
end

---@param picker nearmiss.Picker
local function close(picker)
  picker:leave(function() end)
end

---@param picker nearmiss.Picker
local function back_or_close(picker)
  if picker.chooser then
    picker:toggle_chooser()
  else
    close(picker)
  end
end

---@param picker nearmiss.Picker
local function toggle_all(picker)
  if sources.can_filter(picker.search) then
    picker:set_filter(closest.toggle_all(picker.search.filter))
  end
end

---@param picker nearmiss.Picker
local function toggle_spellings(picker)
  if picker.chooser then
    picker:toggle_chooser()
  elseif sources.can_filter(picker.search) then
    picker:when_ready(function()
      picker:toggle_chooser()
    end, true)
  end
end

---@param picker nearmiss.Picker
local function click(picker)
  local mouse, panes = vim.fn.getmousepos(), picker.panes
  local list = picker.chooser or picker
  local index = list.top + mouse.winrow - 1
  local is_on_item = mouse.winid == panes.list.win and mouse.winrow <= vim.api.nvim_win_get_height(panes.list.win)
  if not vim.list_contains({ panes.prompt.win, panes.list.win, panes.preview.win }, mouse.winid) then
    close(picker)
  elseif picker.panel or not is_on_item then
    return
  elseif index == list.selected then
    open('open')(picker)
  elseif (picker.chooser and picker.chooser:spellings() or picker.results.items)[index] then
    picker:move(index - list.selected)
  end
end

---@param step integer
---@return nearmiss.Run
local function budget(step)
  return function(picker)
    local function change()
      local fixed = picker.search.query.maxCost
      local now = type(fixed) == 'number' and fixed or picker.budget or 0
      -- A higher budget would change nothing while only the closest matches are shown.
      picker.search.filter.all = picker.search.filter.all or step > 0
      picker:set('maxCost', math.max(math.min(now + step, MAX_BUDGET), 0))
    end
    if type(picker.search.query.maxCost) == 'number' then
      change()
    else
      -- Only the final response has the budget that `auto` resolved to.
      picker:when_ready(change, true)
    end
  end
end

--- Steps an option through `values`, and through the configured value if that is none of them.
---@param field string
---@param values any[] `false` means unset
---@return nearmiss.Run
local function cycle(field, values)
  return function(picker)
    local configured, choices = config.current.query[field] or false, vim.list_slice(values)
    if not vim.list_contains(choices, configured) then
      choices[#choices + 1] = configured
    end
    local position = 0
    for index, value in ipairs(choices) do
      position = value == (picker.search.query[field] or false) and index or position
    end
    picker:set(field, choices[position % #choices + 1] or nil)
  end
end

---@param picker nearmiss.Picker
local function skipped(picker)
  local rows = vim.tbl_map(function(file)
    return { { ' ' .. text.printable(file.place.label), 'NearmissPath' }, { ': ' .. text.printable(file.reason) } }
  end, picker.results.skipped)
  picker:toggle_panel('skipped', #rows > 0 and rows or { { { ' No file was skipped.', 'NearmissDim' } } })
end

---@type { in_order: nearmiss.Action[], by_name: table<string, nearmiss.Action?> }
local actions = { in_order = {}, by_name = {} }

---@param picker nearmiss.Picker
local function help(picker)
  local rows, win = {}, picker.panes.list.win
  local per_row = math.max(math.floor(vim.api.nvim_win_get_width(win) / 32), 1)
  local bound = vim.tbl_filter(function(action)
    return config.keys(action.name)[1] ~= nil
  end, actions.in_order)
  local height = math.ceil(#bound / per_row)
  for index, action in ipairs(bound) do
    local line = (index - 1) % height + 1
    rows[line] = vim.list_extend(rows[line] or {}, {
      { (' %-12s'):format(config.keys(action.name)[1]), 'NearmissOption' },
      { ('%-19s'):format(action.help) },
    })
  end
  picker:toggle_panel('help', rows)
end

---@param name string
---@param description string
---@param run nearmiss.Run
local function define(name, description, run)
  local action = { name = name, help = description, run = run }
  actions.in_order[#actions.in_order + 1], actions.by_name[name] = action, action
end

define('all', 'all or closest', toggle_all)
define('spellings', 'choose spellings', toggle_spellings)
define('more_edits', 'raise the budget', budget(1))
define('fewer_edits', 'lower the budget', budget(-1))
define('auto_edits', 'budget by length', function(picker)
  picker.search.filter = {}
  picker:set('maxCost', 'auto')
end)
define('regex', 'regex or literal', cycle('syntax', { 'literal', 'regex' }))
define('case', 'case sensitivity', cycle('case', { 'smart', 'insensitive', 'sensitive' }))
define('word', 'whole word', function(picker)
  picker:set('word', not picker.search.query.word)
end)
define('weights', 'next weights preset', cycle('weights', { false, 'code', 'keyboard', 'ocr', 'accents' }))
define('skipped', 'list skipped files', skipped)
define('quickfix', 'send to quickfix', to_quickfix)
define('replace', 'replace', replace)
define('mark', 'mark', mark)
define('open', 'open', open('open'))
define('split', 'open in a split', open('split'))
define('vsplit', 'open side by side', open('vsplit'))
define('tab', 'open in a tab', open('tab'))
define('down', 'next', move(1))
define('up', 'previous', move(-1))
define('page_down', 'next page', move(1, true))
define('page_up', 'previous page', move(-1, true))
define('older', 'older prompt', recall(1))
define('newer', 'newer prompt', recall(-1))
define('preview_down', 'scroll preview down', scroll(1))
define('preview_up', 'scroll preview up', scroll(-1))
define('click', 'select, then open', click)
define('help', 'show this help', help)
define('close', 'close', back_or_close)

return actions
