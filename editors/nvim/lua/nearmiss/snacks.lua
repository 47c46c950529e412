--- Sources for snacks.picker: `Snacks.picker.nearmiss()`, or `require('nearmiss.snacks').search()`.
---@diagnostic disable: unresolved-require
local Adapter = require('nearmiss.adapter')
local config = require('nearmiss.config')
local flags = require('nearmiss.flags')
local lone_cr = require('nearmiss.lone_cr')
local marks = require('nearmiss.marks')
local row = require('nearmiss.row')
local snacks_sources = require('nearmiss.snacks_sources')
local sources = require('nearmiss.sources')
local summary = require('nearmiss.summary')

---@type table<string, function>
local M = {}

--- The column of selection marks.
local MARGIN_CELLS = 3
--- The spaces around a title, and the sign of a live picker.
local TITLE_MARGIN_CELLS = 5

--- Snacks calls this before it shows or opens an item.
---@param item table
local function resolve(item)
  local range = lone_cr.correct(item.nearmiss).range
  item.pos = range and { range.start.line + 1, range.start.character }
  item.end_pos = range and { range['end'].line + 1, range['end'].character }
end

---@param item nearmiss.Item
---@return table
local function snacks_item(item)
  return {
    nearmiss = item,
    -- What snacks narrows the list by, once it is not live.
    text = item.is_file and item.text or item.place.label .. ' ' .. item.text,
    line = not item.is_file and item.text or nil,
    file = item.place.path or item.place.label,
    -- Without this, the preview reads the disk.
    buf = item.place.searched_buf,
    -- Snacks would otherwise highlight `end_pos` itself, and fail where it has cut a long line.
    positions = {},
    resolve = resolve,
  }
end

---@param context any
---@return any
local function preview(context)
  marks.clear()
  local result = require('snacks').picker.preview.file(context)
  if result ~= false then
    marks.show(context.preview.win.buf, context.item.nearmiss, 'SnacksPickerSearch')
  end
  return result
end

---@param adapter nearmiss.Adapter
---@return fun(opts: table, context: any): fun(add: fun(item: table))
local function finder(adapter)
  return function(_, context)
    ---@type { results?: nearmiss.Results, task?: any }
    local run = {}
    adapter.on_title = function(title)
      if not context.picker.closed then
        context.picker.title = title
        context.picker:update_titles()
      end
    end
    function adapter.on_stale()
      if not context.picker.closed then
        context.picker:find()
      end
    end
    function adapter.title_cells()
      local win = not context.picker.closed and context.picker.input.win.win
      return win and vim.api.nvim_win_is_valid(win) and vim.api.nvim_win_get_width(win) - TITLE_MARGIN_CELLS or nil
    end
    adapter:on_git_marks(function()
      if not context.picker.closed then
        context.picker.list:update({ force = true })
      end
    end)
    -- Started here, because the function below runs where Neovim's API may not be called.
    local cancel = adapter:run(context.filter.search, function(results)
      run.results = results
      if run.task then
        run.task:resume()
      end
    end)
    return function(add)
      run.task = require('snacks.picker.util.async').running()
      run.task:on('abort', vim.schedule_wrap(cancel))
      while not run.results do
        run.task:suspend()
      end
      for _, item in ipairs(assert(run.results).items) do
        add(snacks_item(item))
      end
    end
  end
end

--- Snacks leaves Insert mode late when it closes, so a picker that opened before then would start in Normal mode.
---@param run fun()
local function after_insert(run)
  if vim.fn.mode() ~= 'i' then
    return vim.schedule(run)
  end
  vim.api.nvim_create_autocmd('ModeChanged', { pattern = 'i*:n*', once = true, callback = vim.schedule_wrap(run) })
  vim.cmd.stopinsert()
end

--- Lists the spellings in a picker of their own, and calls `on_close` whether or not any is chosen.
---@param search nearmiss.Search
---@param spellings nearmiss.Spelling[]
---@param on_close fun()
local function choose_spellings(search, spellings, on_close)
  require('snacks').picker.pick({
    title = 'nearmiss: Spellings',
    layout = { preset = 'select' },
    items = vim.tbl_map(function(spelling)
      return { text = spelling.text .. ' ' .. spelling.example, spelling = spelling }
    end, spellings),
    format = function(item)
      return summary.spelling_row(search, item.spelling)
    end,
    confirm = function(picker)
      local texts = vim.tbl_map(function(item)
        return item.spelling.text
      end, picker:selected({ fallback = true }))
      search.filter = texts[1] and { spellings = texts } or search.filter
      picker:close()
    end,
    on_close = function()
      after_insert(on_close)
    end,
  })
end

---@param source nearmiss.SourceName
---@param opts table
---@return nearmiss.Adapter
local function new_adapter(source, opts)
  local query = vim.deepcopy(opts.query or {})
  flags.add(query, 'include', opts.glob)
  flags.add(query, 'exclude', opts.exclude)
  flags.add(query, 'types', opts.ft)
  return Adapter.new(source, { query = query, cwd = opts.cwd, dirs = opts.dirs }, opts.title)
end

--- Completes the options of a picker that is about to open. It is the `config` of each source.
---@param source nearmiss.SourceName
---@param opts table
---@return table
function M.configure(source, opts)
  -- A function, because snacks copies its options. It carries the search across the list of spellings.
  local carried, on_show, on_close = opts.nearmiss_adapter and opts.nearmiss_adapter(), opts.on_show, opts.on_close
  local adapter, keys = carried or new_adapter(source, opts), {}
  for _, action in ipairs(sources.can_filter(adapter.search) and { 'all', 'spellings' } or {}) do
    for _, key in ipairs(config.keys(action)) do
      keys[require('snacks').util.normkey(key)] = { 'nearmiss_' .. action, mode = { 'i', 'n' } }
    end
  end
  opts.sort = { fields = { 'idx' } }
  opts.on_show = function(picker)
    adapter:join_pasted_lines(picker.input.win.buf)
    if on_show then
      on_show(picker)
    end
  end
  opts.on_close = function(picker)
    adapter:cancel()
    marks.clear()
    if on_close then
      on_close(picker)
    end
  end
  return vim.tbl_deep_extend('keep', opts, {
    title = adapter.title,
    live = true,
    supports_live = true,
    finder = finder(adapter),
    preview = preview,
    format = function(item, picker)
      local columns = adapter:columns(vim.api.nvim_win_get_width(picker.list.win.win) - MARGIN_CELLS)
      return vim.tbl_map(function(chunk)
        return { chunk[1], chunk[2] and chunk[3] and { chunk[2], chunk[3] } or chunk[2] or chunk[3] }
      end, row.chunks(item.nearmiss, columns))
    end,
    win = { input = { keys = keys }, list = { keys = keys } },
    actions = {
      nearmiss_all = function(picker)
        adapter:toggle_all()
        picker:find()
      end,
      nearmiss_spellings = function(picker)
        adapter:with_spellings(vim.trim(picker.input:get()), function(spellings)
          local again = vim.tbl_extend('force', picker.init_opts, { search = adapter.search.text })
          again.nearmiss_adapter = function()
            return adapter
          end
          picker:close()
          after_insert(function()
            choose_spellings(adapter.search, spellings, function()
              require('snacks').picker.pick(again)
            end)
          end)
        end)
      end,
    },
  })
end

for name in pairs(sources.by_name) do
  M[name] = function(opts)
    return require('snacks').picker.pick(snacks_sources.register()[name], opts or {})
  end
end

---@param opts? table
---@return any picker
function M.similar(opts)
  opts = vim.tbl_extend('keep', opts or {}, { title = 'nearmiss: Similar Code' })
  opts.search, opts.query = Adapter.similar(opts.query)
  return M.search(opts)
end

return M
