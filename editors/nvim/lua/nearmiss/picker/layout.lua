--- The picker's floating windows: a prompt over a list in one frame, and a preview beside or below them.
local row = require('nearmiss.row')

local M = {}

---@class nearmiss.Pane
---@field buf integer
---@field win integer

---@class nearmiss.Panes
---@field prompt nearmiss.Pane
---@field list nearmiss.Pane
---@field preview nearmiss.Pane

local SIDE_BY_SIDE_COLUMNS = 140
local STACKED_ROWS = 20

---@param characters string eight of them, clockwise from the top left; a dot leaves one out
---@return string[]
local function border(characters)
  local is_narrow = vim.api.nvim_strwidth('─') == 1
  return vim.tbl_map(function(character)
    return character == '.' and '' or is_narrow and character or ({ ['─'] = '-', ['│'] = '|' })[character] or '+'
  end, vim.fn.split(characters, [[\zs]]))
end

--- Takes the outer size, borders included.
---@param top integer
---@param column integer
---@param width integer
---@param height integer
---@param characters string
---@return vim.api.keyset.win_config
local function box(top, column, width, height, characters)
  return {
    relative = 'editor',
    row = top,
    col = column,
    width = math.max(width - 2, 1),
    height = math.max(height - (vim.startswith(characters, '.') and 1 or 2), 1),
    border = border(characters),
    hide = false,
  }
end

---@param wants_preview boolean
---@return table<string, vim.api.keyset.win_config>
local function boxes(wants_preview)
  local columns, rows = vim.o.columns, vim.o.lines - vim.o.cmdheight - 1
  local width = math.max(math.floor(columns * 0.9), math.min(columns, 76))
  local height = math.max(math.floor(rows * 0.88), math.min(rows, STACKED_ROWS))
  local top, left = math.floor((rows - height) / 2), math.floor((columns - width) / 2)
  local main_width, main_height = width, height
  local preview = box(top, left, 3, 3, '╭─╮│╯─╰│')
  if wants_preview and columns >= SIDE_BY_SIDE_COLUMNS then
    main_width = math.floor(width * 0.55)
    preview = box(top, left + main_width, width - main_width, height, '╭─╮│╯─╰│')
  elseif wants_preview and height >= STACKED_ROWS then
    main_height = math.ceil(height * 0.58)
    preview = box(top + main_height, left, width, height - main_height, '╭─╮│╯─╰│')
  else
    preview.hide = true
  end
  return {
    prompt = box(top, left, main_width, 3, '╭─╮│┤─├│'),
    list = box(top + 3, left, main_width, main_height - 3, '...│╯─╰│'),
    preview = preview,
  }
end

---@param pane nearmiss.Pane
---@param options table<string, any>
function M.set(pane, options)
  for name, value in pairs(options) do
    vim.api.nvim_set_option_value(name, value, { win = pane.win, scope = 'local' })
  end
end

---@param config vim.api.keyset.win_config
---@param is_prompt boolean
---@return nearmiss.Pane
local function open_pane(config, is_prompt)
  local buf = vim.api.nvim_create_buf(false, true)
  vim.bo[buf].bufhidden = 'wipe'
  config.style, config.focusable, config.mouse, config.noautocmd = 'minimal', is_prompt, true, not is_prompt
  if not is_prompt then
    vim.bo[buf].undolevels = -1
  end
  local pane = { buf = buf, win = vim.api.nvim_open_win(buf, is_prompt, config) }
  M.set(pane, {
    -- 'hlsearch' would highlight an unrelated pattern. CurSearch shows only at the cursor, and previews may link to it.
    winhighlight = 'NormalFloat:NearmissNormal,FloatBorder:NearmissBorder,Search:None'
      .. (is_prompt and ',CurSearch:None' or ''),
    wrap = false,
    foldenable = false,
    scrolloff = 0,
    sidescrolloff = 0,
    scrollbind = false,
    cursorbind = false,
  })
  return pane
end

---@param wants_preview boolean
---@return nearmiss.Panes
function M.open(wants_preview)
  local configs = boxes(wants_preview)
  local list, preview = open_pane(configs.list, false), open_pane(configs.preview, false)
  local prompt = open_pane(configs.prompt, true)
  M.set(prompt, { statuscolumn = '%#NearmissPrompt# ~ ' })
  -- Completion plugins ignore prompt buffers.
  vim.bo[prompt.buf].buftype = 'prompt'
  vim.fn.prompt_setprompt(prompt.buf, '')
  vim.b[prompt.buf].completion = false
  vim.bo[prompt.buf].textwidth = 0
  vim.bo[prompt.buf].filetype = 'nearmiss'
  return { prompt = prompt, list = list, preview = preview }
end

---@param panes nearmiss.Panes
---@param wants_preview boolean
function M.resize(panes, wants_preview)
  for name, config in pairs(boxes(wants_preview)) do
    vim.api.nvim_win_set_config(panes[name].win, config)
  end
end

--- Writes on a pane's upper or lower border.
---@param pane nearmiss.Pane
---@param edge 'title'|'footer'
---@param chunks nearmiss.Chunk[]
---@param side? 'left'|'right'
function M.label(pane, edge, chunks, side)
  -- A label has no background unless it is combined with the border's group.
  local label = vim.tbl_map(function(chunk)
    return { chunk[1], { 'NearmissBorder', chunk[2] } }
  end, chunks)
  vim.api.nvim_win_set_config(pane.win, { [edge] = #label > 0 and label or '', [edge .. '_pos'] = side or 'left' })
end

--- The cells that `M.footer` has for its left text beside `right`.
---@param pane nearmiss.Pane
---@param right nearmiss.Chunk[]
---@return integer
function M.room(pane, right)
  return vim.api.nvim_win_get_width(pane.win) - row.width(right) - 3
end

--- Writes at both ends of a pane's lower border. The left text is truncated to fit.
---@param pane nearmiss.Pane
---@param left nearmiss.Chunk[]
---@param right nearmiss.Chunk[]
function M.footer(pane, left, right)
  local room = M.room(pane, right)
  left = row.truncate(left, room)
  if not left[1] then
    return M.label(pane, 'footer', right, 'right')
  end
  local line = assert(border('─')[1]):rep(room - row.width(left) + 1)
  local chunks = vim.list_extend({ { ' ' } }, left)
  M.label(pane, 'footer', vim.list_extend(vim.list_extend(chunks, { { ' ' .. line } }), right))
end

---@param panes nearmiss.Panes
function M.close(panes)
  for _, pane in ipairs({ panes.prompt, panes.list, panes.preview }) do
    -- The window may already be closed or closing.
    pcall(vim.api.nvim_win_close, pane.win, true)
  end
end

return M
