-- The parts of telescope, snacks and fzf-lua that the sources call, for the editor under test to load. Each opens a
-- picker, types `_G.prompts`, and sets `g:shown` to the first preview and the rows. real/ has the real ones.
local M = {}

local function window(width)
  local config = { relative = 'editor', row = 0, col = 0, width = width, height = 3 }
  return vim.api.nvim_open_win(vim.api.nvim_create_buf(false, true), false, config)
end

local function read_into(buf, path)
  vim.api.nvim_buf_set_lines(buf, 0, -1, false, vim.fn.readfile(path))
end

local function finish(rows, buf)
  vim.g.shown = { rows = rows, preview = buf and vim.api.nvim_buf_get_lines(buf, 0, 1, false)[1] }
end

-- Telescope's own file previewer reads the disk, and a picker ignores `cwd` and `path_display` itself.
function M.telescope()
  local loaded, picker = package.loaded, {}
  local values = { preview = {}, path_display = {} }
  function values.buffer_previewer_maker(path, buf, opts)
    read_into(buf, path)
    opts.callback(buf)
  end
  local function same(value)
    return value
  end
  loaded['telescope'] = { register_extension = same }
  loaded['telescope.sorters'] = { empty = same }
  loaded['telescope.config'] = { values = values }
  loaded['telescope.previewers'] = { new_buffer_previewer = same }
  loaded['telescope.previewers.utils'] = { highlighter = same }
  loaded['telescope.utils'] = {
    transform_path = function(opts, path)
      return opts.path_display(opts, path)
    end,
  }
  loaded['telescope.actions.state'] = {
    get_current_picker = function()
      return picker
    end,
  }
  local function change_title(_, title)
    vim.g.title = title
  end
  local function find(spec)
    local entries = {}
    spec.attach_mappings(vim.api.nvim_get_current_buf(), same)
    for _, prompt in ipairs(_G.prompts) do
      spec.finder(prompt, function(entry)
        table.insert(entries, entry)
      end, function()
        local win, first = window(40), entries[1]
        local state = { winid = win, bufnr = vim.api.nvim_win_get_buf(win) }
        if first then
          vim.g.position = { first.lnum, first.col, first.colend }
          spec.previewer.define_preview({ state = state }, first)
        end
        finish(
          vim.tbl_map(function(entry)
            return (entry:display())
          end, entries),
          first and state.bufnr
        )
      end)
    end
  end
  loaded['telescope.pickers'] = {
    new = function(_, spec)
      picker = { results_win = window(42), prompt_win = window(70), selection_caret = '> ', window = {} }
      picker.layout = { prompt = { border = { change_title = change_title } } }
      picker.find = function()
        find(spec)
      end
      return picker
    end,
  }
  return require('telescope._extensions.nearmiss').exports
end

-- Snacks previews a buffer only if the item has `buf`, and fails on an `end_pos` outside the line that it shows.
local function snacks_preview(context)
  local item, win = context.item, context.preview.win
  if item.buf then
    win.buf = item.buf
    vim.api.nvim_win_set_buf(win.win, item.buf)
  else
    read_into(win.buf, item.file)
  end
  if item.end_pos and not item.positions then
    local namespace = vim.api.nvim_create_namespace('snacks')
    vim.api.nvim_buf_set_extmark(win.buf, namespace, item.pos[1] - 1, item.pos[2], { end_col = item.end_pos[2] })
  end
end

-- A finder's second half runs in a task, which it suspends until the results arrive.
function M.snacks()
  local sources, thread = {}, nil
  local task = { on = function() end, suspend = coroutine.yield }
  function task.resume()
    assert(coroutine.resume(thread))
  end
  local function pick(name, opts)
    opts = sources[name].config(vim.deepcopy(opts))
    local picker, items, find =
      { list = { win = { win = window(43) } }, input = { win = { win = window(70) } } }, {}, nil
    function picker.update_titles()
      vim.g.title = picker.title
    end
    for _, prompt in ipairs(_G.prompts) do
      find = opts.finder(opts, { filter = { search = prompt }, picker = picker })
    end
    local function show()
      local win, first = window(40), items[1]
      local context = { item = first, preview = { win = { win = win, buf = vim.api.nvim_win_get_buf(win) } } }
      if first then
        first:resolve()
        vim.g.position = { first.pos[1], first.pos[2] + 1, first.end_pos[2] + 1 }
        opts.preview(context)
      end
      finish(
        vim.tbl_map(function(item)
          return table.concat(vim.tbl_map(function(chunk)
            return chunk[1]
          end, opts.format(item, picker)))
        end, items),
        first and context.preview.win.buf
      )
    end
    thread = coroutine.create(function()
      find(function(item)
        table.insert(items, item)
      end)
      vim.schedule(show)
    end)
    task.resume()
  end
  package.loaded['snacks.picker.config.sources'] = sources
  package.loaded['snacks.picker.util.async'] = {
    running = function()
      return task
    end,
  }
  package.loaded['snacks'] =
    { util = { normkey = tostring }, picker = { pick = pick, preview = { file = snacks_preview } } }
  return require('nearmiss.snacks')
end

-- fzf-lua has only lines of text, which it reads as `[buffer] path:line:column:` after `_fmt.from`.
function M.fzf_lua()
  local loaded, win = package.loaded, nil
  local base = { set_cursor_hl = function() end }
  function base.extend()
    return {}
  end
  function base.parse_entry(self, line)
    local location = self.opts._fmt.from(line)
    local path, lnum, col = location:gsub('^%[%d+%]_', ''):match('^(.-):(%d+):(%d+):')
    return { bufnr = tonumber(location:match('^%[(%d+)%]_')), path = path, line = tonumber(lnum), col = tonumber(col) }
  end
  local function preview(opts, line)
    local buf = vim.api.nvim_win_get_buf(window(40))
    local self = setmetatable({ opts = opts, preview_bufnr = buf }, { __index = opts.previewer._ctor() })
    local entry = self:parse_entry(line)
    local lines = entry.bufnr and vim.api.nvim_buf_get_lines(entry.bufnr, 0, -1, false) or vim.fn.readfile(entry.path)
    vim.api.nvim_buf_set_lines(buf, 0, -1, false, lines)
    self:set_cursor_hl(entry)
    vim.g.position = { entry.line, entry.col }
    return buf
  end
  loaded['fzf-lua.previewer.builtin'] = { buffer_or_file = base }
  loaded['fzf-lua.utils'] = {
    nbsp = '_',
    ansi_from_hl = function(_, text)
      return text, nil
    end,
    fzf_winobj = function()
      return win
    end,
  }
  loaded['fzf-lua.config'] = {
    globals = { previewers = { builtin = {} }, actions = { files = {} } },
    normalize_opts = function(opts, defaults)
      return vim.tbl_extend('keep', opts, defaults)
    end,
  }
  loaded['fzf-lua'] = {
    fzf_live = function(contents, opts)
      win = { _o = opts, fzf_winid = window(44), validate = tostring }
      function win.update_main_title(_, title)
        vim.g.title = vim.trim(title)
      end
      for _, prompt in ipairs(_G.prompts) do
        contents({ prompt })(nil, function(lines)
          if lines then
            finish(
              vim.tbl_map(function(line)
                return line:match('\t(.*)')
              end, lines),
              lines[1] and preview(opts, lines[1])
            )
          end
        end)
      end
    end,
  }
  return require('nearmiss.fzf_lua')
end

return M
