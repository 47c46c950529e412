--- Sources for telescope: `:Telescope nearmiss search`.
---@diagnostic disable: unresolved-require
local Adapter = require('nearmiss.adapter')
local config = require('nearmiss.config')
local flags = require('nearmiss.flags')
local lone_cr = require('nearmiss.lone_cr')
local marks = require('nearmiss.marks')
local row = require('nearmiss.row')
local sources = require('nearmiss.sources')
local summary = require('nearmiss.summary')

local NAMESPACE = vim.api.nvim_create_namespace('nearmiss.telescope')

--- An entry's position fields: which end of the range each is from, and which part of it.
---@type table<string, [string, string]?>
local POSITIONS = {
  lnum = { 'start', 'line' },
  col = { 'start', 'character' },
  lnend = { 'end', 'line' },
  colend = { 'end', 'character' },
}

--- Positions are worked out when telescope asks, as that reads the file.
local Entry = {
  __index = function(entry, key)
    local field = POSITIONS[key]
    local range = field and lone_cr.correct(entry.value).range
    return field and range and range[field[1]][field[2]] + 1 or nil
  end,
}

---@param item nearmiss.Item
---@param display function
---@return table
local function entry(item, display)
  local filename = item.place.path or item.place.label
  local fields = { value = item, ordinal = item.text, text = item.text, filename = filename, display = display }
  fields.bufnr = item.place.buf
  return setmetatable(fields, Entry)
end

--- Shortens paths as `path_display` says, if that is set.
---@param adapter nearmiss.Adapter
---@param opts table
---@return nearmiss.Label?
local function path_display(adapter, opts)
  local style = opts.path_display or require('telescope.config').values.path_display
  if not style or (type(style) == 'table' and not next(style)) then
    return nil
  end
  local own = vim.tbl_extend('force', opts, { cwd = adapter.search.root })
  return function(place)
    return place.path and (require('telescope.utils').transform_path(own, place.path)) or place.label
  end
end

--- Like `grep_previewer`, but it shows the buffer that was searched, and highlights every match.
---@param opts table
---@return table
local function previewer(opts)
  return require('telescope.previewers').new_buffer_previewer({
    title = 'Preview',
    dyn_title = function(_, shown)
      return shown.value.place.label
    end,
    get_buffer_by_name = function(_, shown)
      return shown.value.place.path or 'buffer ' .. shown.value.place.buf
    end,
    define_preview = function(self, shown)
      local buf, win, place = self.state.bufnr, self.state.winid, shown.value.place
      self.state.nearmiss = shown
      -- Telescope puts a new buffer in the window only later.
      local show_match = vim.schedule_wrap(function()
        if (self.state or {}).nearmiss ~= shown or not vim.api.nvim_win_is_valid(win) or not shown.lnum then
          return
        end
        marks.show(buf, shown.value, 'TelescopePreviewMatch')
        vim.api.nvim_win_call(win, function()
          vim.fn.cursor(shown.lnum, shown.col)
          vim.wo.cursorline = true
          vim.cmd(shown.value.is_multiline and 'normal! zt' or 'normal! zz')
        end)
      end)
      if not (place.searched_buf and vim.api.nvim_buf_is_loaded(place.searched_buf)) then
        return require('telescope.config').values.buffer_previewer_maker(shown.filename, buf, {
          bufname = self.state.bufname,
          winid = win,
          preview = opts.preview or require('telescope.config').values.preview or nil,
          file_encoding = opts.file_encoding,
          callback = show_match,
        })
      elseif not self.state.bufname then
        vim.api.nvim_buf_set_lines(buf, 0, -1, false, vim.api.nvim_buf_get_lines(place.searched_buf, 0, -1, false))
        require('telescope.previewers.utils').highlighter(buf, vim.bo[place.searched_buf].filetype)
      end
      show_match()
    end,
  })
end

--- To telescope, a finder is anything that can be called with the prompt, and closed.
---@param adapter nearmiss.Adapter
---@param display function
---@return table
local function finder(adapter, display)
  return setmetatable({
    close = function()
      adapter:cancel()
    end,
  }, {
    __call = function(_, prompt, add, finish)
      adapter:run(prompt, function(results)
        for _, item in ipairs(results.items) do
          if add(entry(item, display)) then
            return
          end
        end
        finish()
      end)
    end,
  })
end

--- Lists the spellings in a picker of their own, and calls `on_close` whether or not any is chosen.
---@param search nearmiss.Search
---@param spellings nearmiss.Spelling[]
---@param on_close fun()
local function choose_spellings(search, spellings, on_close)
  local actions, state = require('telescope.actions'), require('telescope.actions.state')
  local opts = require('telescope.themes').get_dropdown()
  local picker = require('telescope.pickers').new(opts, {
    prompt_title = 'nearmiss: Spellings',
    cache_picker = false,
    finder = require('telescope.finders').new_table({
      results = spellings,
      entry_maker = function(spelling)
        return {
          value = spelling.text,
          ordinal = spelling.text .. ' ' .. spelling.example,
          display = function()
            return row.join(summary.spelling_row(search, spelling))
          end,
        }
      end,
    }),
    sorter = require('telescope.config').values.generic_sorter(opts),
    attach_mappings = function(buf)
      actions.select_default:replace(function()
        local marked = state.get_current_picker(buf):get_multi_selection()
        local texts = vim.tbl_map(function(chosen)
          return chosen.value
        end, marked[1] and marked or { state.get_selected_entry() })
        search.filter = texts[1] and { spellings = texts } or search.filter
        actions.close(buf)
      end)
      vim.api.nvim_create_autocmd('BufWipeout', { buffer = buf, once = true, callback = vim.schedule_wrap(on_close) })
      return true
    end,
  })
  picker:find()
end

---@param adapter nearmiss.Adapter
---@param opts table
local function open(adapter, opts)
  ---@type any
  local picker
  local label = path_display(adapter, opts)
  local function display(shown)
    local width = vim.api.nvim_win_get_width(picker.results_win) - vim.api.nvim_strwidth(picker.selection_caret)
    local columns = adapter:columns(width)
    columns.label, columns.icons = label, not opts.disable_devicons and columns.icons or nil
    return row.join(row.chunks(shown.value, columns))
  end

  ---@param buf integer
  ---@param map fun(modes: string[], key: string, run: function, opts: table)
  ---@return boolean
  local function attach_mappings(buf, map)
    -- A resumed picker is a new one.
    picker = require('telescope.actions.state').get_current_picker(buf)
    function adapter.title_cells()
      return vim.api.nvim_buf_is_valid(buf) and vim.api.nvim_win_get_width(picker.prompt_win) - 2 or nil
    end
    adapter.on_title = function(title)
      if not vim.api.nvim_buf_is_valid(buf) then
        return
      elseif picker.layout.prompt.border and picker.window.border ~= false then
        picker.layout.prompt.border:change_title(title)
        return
      end
      local note = { title ~= adapter.title and title or '', 'NearmissDim' }
      vim.api.nvim_buf_set_extmark(buf, NAMESPACE, 0, 0, { id = 1, virt_text = { note } })
    end
    adapter:join_pasted_lines(buf)
    local function refresh()
      if vim.api.nvim_buf_is_valid(buf) then
        picker:refresh()
      end
    end
    adapter.on_stale = refresh
    adapter:on_git_marks(refresh)
    if not sources.can_filter(adapter.search) then
      return true
    end
    for _, key in ipairs(config.keys('all')) do
      map({ 'i', 'n' }, key, function()
        adapter:toggle_all()
        picker:refresh()
      end, { desc = 'all or closest matches' })
    end
    for _, key in ipairs(config.keys('spellings')) do
      map({ 'i', 'n' }, key, function()
        adapter:with_spellings(picker:_get_prompt(), function(spellings)
          require('telescope.actions').close(buf)
          choose_spellings(adapter.search, spellings, function()
            open(adapter, vim.tbl_extend('force', opts, { default_text = adapter.search.text }))
          end)
        end)
      end, { desc = 'choose spellings' })
    end
    return true
  end

  picker = require('telescope.pickers').new(opts, {
    prompt_title = adapter.title,
    finder = finder(adapter, display),
    -- Keep the server's order.
    sorter = require('telescope.sorters').empty(),
    previewer = (opts.preview or opts.preview == nil and require('telescope.config').values.preview)
      and previewer(opts),
    attach_mappings = attach_mappings,
  })
  picker:find()
end

---@type table<string, fun(opts?: table)>
local exports = {}

for name in pairs(sources.by_name) do
  exports[name] = function(opts)
    opts = opts or {}
    local query = vim.deepcopy(opts.query or {})
    flags.add(query, 'include', opts.glob_pattern)
    flags.add(query, 'types', opts.type_filter)
    open(Adapter.new(name, { query = query, cwd = opts.cwd, dirs = opts.search_dirs }, opts.prompt_title), opts)
  end
end

function exports.similar(opts)
  opts = vim.tbl_extend('keep', opts or {}, { prompt_title = 'nearmiss: Similar Code' })
  opts.default_text, opts.query = Adapter.similar(opts.query)
  exports.search(opts)
end

exports.nearmiss = exports.search

return require('telescope').register_extension({ exports = exports })
