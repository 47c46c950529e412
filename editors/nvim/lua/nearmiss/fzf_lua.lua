--- Sources for fzf-lua: `require('nearmiss.fzf_lua').search()`.
---@diagnostic disable: unresolved-require
local Adapter = require('nearmiss.adapter')
local config = require('nearmiss.config')
local lone_cr = require('nearmiss.lone_cr')
local marks = require('nearmiss.marks')
local row = require('nearmiss.row')
local sources = require('nearmiss.sources')
local summary = require('nearmiss.summary')
local text = require('nearmiss.text')

---@type table<nearmiss.SourceName, fun(opts?: table)>
local M = {}

--- fzf shows an old list until the next one arrives, so the items of the last few must stay known.
local KEPT_LISTS = 8
--- The pointer, the marker and the scroll bar.
local MARGIN_CELLS = 4
--- Only a key makes fzf load its list again. This is one that users rarely bind, and what a terminal sends for it.
local RELOAD = { key = 'f12', bytes = '\27[24~' }

--- A line for fzf: a hidden key, a tab, and the coloured text.
---@param key string
---@param chunks nearmiss.Chunk[]
---@param colours table<string, string> the escape sequences found so far, by highlight group
---@return string
local function line_of(key, chunks, colours)
  local parts = { key, '\t' }
  ---@param group? string
  ---@return string
  local function colour(group)
    if group and not colours[group] then
      colours[group] = select(2, require('fzf-lua.utils').ansi_from_hl(group, ' ')) or ''
    end
    return group and colours[group] or ''
  end
  for _, chunk in ipairs(chunks) do
    local escapes = colour(chunk[2]) .. colour(chunk[3])
    parts[#parts + 1] = escapes == '' and chunk[1] or escapes .. chunk[1] .. '\27[0m'
  end
  return table.concat(parts)
end

--- fzf's names for the keys of an action. It has none for most keys that are not a letter with Alt or Ctrl.
---@param action string
---@return string[]
local function keys_of(action)
  local keys = {}
  for _, key in ipairs(config.keys(action)) do
    local modifier, letter = key:match('^<([AMCamc])%-(%w)>$')
    keys[#keys + 1] = modifier
        and letter
        and (modifier:upper() == 'C' and 'ctrl-' .. letter:lower() or 'alt-' .. letter)
      or key:lower():match('^<(f%d+)>$')
  end
  return keys
end

--- The item in the form that fzf-lua's actions and previewers read.
---@param item? nearmiss.Item
---@return string
local function location(item)
  if not item then
    return ''
  end
  local place, start = item.place, item.range and item.range.start
  local buffer = place.searched_buf and ('[%d]%s'):format(place.searched_buf, require('fzf-lua.utils').nbsp) or ''
  local position = start and (':%d:%d:'):format(start.line + 1, start.character + 1) or ''
  return buffer
    .. (place.path or place.label)
    .. position
    .. ((item.is_file or not start) and '' or text.printable(item.text))
end

--- The built-in previewer, which also highlights the matches.
---@param item_of fun(line: string): nearmiss.Item?
---@return table
local function previewer(item_of)
  local base = require('fzf-lua.previewer.builtin').buffer_or_file
  local class = base:extend()
  function class:parse_entry(line, ...)
    local entry = base.parse_entry(self, line, ...)
    entry.nearmiss = item_of(line)
    return entry
  end
  function class:set_cursor_hl(entry)
    base.set_cursor_hl(self, entry)
    if entry.nearmiss then
      marks.show(self.preview_bufnr, entry.nearmiss, 'FzfLuaSearch')
    end
  end
  return vim.tbl_extend('force', require('fzf-lua.config').globals.previewers.builtin, {
    _ctor = function()
      return class
    end,
  })
end

---@param search nearmiss.Search
---@param spellings nearmiss.Spelling[]
---@param on_close fun()
local function choose_spellings(search, spellings, on_close)
  local lines, colours, back = {}, {}, vim.schedule_wrap(on_close)
  for index, spelling in ipairs(spellings) do
    lines[index] = line_of(tostring(index), summary.spelling_row(search, spelling), colours)
  end
  local function choose(selected)
    local texts = vim.tbl_map(function(line)
      return assert(spellings[vim.fn.str2nr(line)]).text
    end, selected)
    search.filter = texts[1] and { spellings = texts } or search.filter
    back()
  end
  require('fzf-lua').fzf_exec(lines, {
    winopts = { title = ' nearmiss: Spellings ' },
    no_hide = true,
    no_resume = true,
    fzf_opts = { ['--multi'] = true, ['--delimiter'] = '\t', ['--with-nth'] = '2..' },
    actions = { enter = choose, esc = back, ['ctrl-c'] = back },
  })
end

---@param adapter nearmiss.Adapter
---@param opts table
local function open(adapter, opts)
  local fzf, utils = require('fzf-lua'), require('fzf-lua.utils')
  ---@type table<integer, nearmiss.Item[]?>, integer, fun()?
  local lists, last_list, end_list = {}, 0, nil
  ---@param line string
  ---@return nearmiss.Item?
  local function item_of(line)
    local list, index = line:match('^(%d+)%.(%d+)\t')
    return (lists[vim.fn.str2nr(list or '')] or {})[vim.fn.str2nr(index or '')]
  end

  local actions = {
    [RELOAD.key] = { fn = function() end, reload = true, field_index = '{q}', header = false, desc = 'search again' },
  }
  for _, key in ipairs(sources.can_filter(adapter.search) and keys_of('all') or {}) do
    local function toggle()
      adapter:toggle_all()
    end
    actions[key] = { fn = toggle, reload = true, field_index = '{q}', desc = 'all or closest matches' }
  end
  for _, key in ipairs(sources.can_filter(adapter.search) and keys_of('spellings') or {}) do
    local function list(typed)
      adapter:with_spellings(typed[1] or '', function(spellings)
        -- A picker cannot open in the window of one that is still running.
        fzf.hide()
        vim.schedule_wrap(choose_spellings)(adapter.search, spellings, function()
          open(adapter, vim.tbl_extend('force', opts, { query = adapter.search.text }))
        end)
      end)
    end
    actions[key] = { fn = list, exec_silent = true, field_index = '{q}', desc = 'choose spellings' }
  end

  local fzf_opts = require('fzf-lua.config').normalize_opts(vim.deepcopy(opts), {
    previewer = previewer(item_of),
    exec_empty_query = true,
    winopts = { title = (' %s '):format(adapter.title) },
    fzf_opts = { ['--multi'] = true, ['--delimiter'] = '\t', ['--with-nth'] = '2..' },
    actions = vim.tbl_extend('keep', actions, require('fzf-lua.config').globals.actions.files),
  }, 'nearmiss_' .. adapter.search.source)
  if not fzf_opts then
    return
  end
  fzf_opts._fmt = {
    from = function(line)
      return location(item_of(line))
    end,
  }
  ---@return any
  local function window()
    local win = utils.fzf_winobj()
    return win and win._o._fmt and win._o._fmt.from == fzf_opts._fmt.from and win:validate() and win or nil
  end
  function adapter.title_cells()
    return window() and vim.api.nvim_win_get_width(window().fzf_winid) - 2
  end
  function adapter.on_stale()
    if window() then
      vim.api.nvim_chan_send(vim.bo[window().fzf_bufnr].channel, RELOAD.bytes)
    end
  end
  adapter.on_title = function(title)
    if window() then
      window():update_main_title((' %s '):format(title))
    end
  end

  fzf.fzf_live(function(arguments)
    return function(_, write)
      if end_list then
        end_list()
      end
      end_list = write
      ---@param results nearmiss.Results
      local function send(results)
        last_list = last_list + 1
        lists[last_list], lists[last_list - KEPT_LISTS] = results.items, nil
        local lines, colours, win = {}, {}, window()
        local width = (win and vim.api.nvim_win_get_width(win.fzf_winid) or vim.o.columns) - MARGIN_CELLS
        local columns = adapter:columns(width)
        for index, item in ipairs(results.items) do
          lines[index] = line_of(last_list .. '.' .. index, row.chunks(lone_cr.correct(item), columns), colours)
        end
        write(lines)
        write()
      end
      -- fzf cannot redraw a list, so the first one waits for Git's marks.
      adapter:after_git(function()
        if end_list == write then
          adapter:run(arguments[1] or '', send)
        end
      end)
    end
  end, fzf_opts)
end

for name in pairs(sources.by_name) do
  M[name] = function(opts)
    opts = vim.deepcopy(opts or {})
    -- To fzf-lua, `query` is what the prompt starts with.
    local query = type(opts.query) == 'table' and opts.query or nil
    opts.query = not query and opts.query or opts.search
    local adapter = Adapter.new(name, { query = query, cwd = opts.cwd, dirs = opts.search_paths })
    -- fzf-lua would start fzf there, and the adapter reports a missing folder better.
    opts.cwd = nil
    open(adapter, opts)
  end
end

return M
