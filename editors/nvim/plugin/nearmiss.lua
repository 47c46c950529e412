-- Only commands, <Plug> maps and a few autocommands: everything else loads on first use.
if vim.g.loaded_nearmiss then
  return
end
vim.g.loaded_nearmiss = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('nearmiss: Neovim 0.11 or later is needed', vim.log.levels.ERROR)
  return
end

vim.api.nvim_create_user_command('Nearmiss', function(command)
  require('nearmiss.commands').run(command)
end, {
  nargs = '?',
  range = true,
  desc = 'Search with typos forgiven',
  complete = function(_, line, cursor)
    return require('nearmiss.commands').complete(line:sub(1, cursor))
  end,
})

vim.api.nvim_create_user_command('NearmissGrep', function(command)
  require('nearmiss.commands').grep(command.args)
end, { nargs = 1, desc = 'Fill the quickfix list with near matches' })

---@param name string
---@param modes string[]
---@param description string
local function plug(name, modes, description)
  vim.keymap.set(modes, ('<Plug>(nearmiss-%s)'):format(name), function()
    assert(require('nearmiss')[name])()
  end, { desc = 'nearmiss: ' .. description })
end

plug('search', { 'n' }, 'search the project')
plug('buffer', { 'n' }, 'search this buffer')
plug('symbols', { 'n' }, 'find a symbol')
plug('files', { 'n' }, 'find a file')
plug('resume', { 'n' }, 'reopen the last picker')
plug('word', { 'n', 'x' }, 'search for the word or the selection')
plug('similar', { 'n', 'x' }, 'find similar code')
plug('replace', { 'n' }, 'replace in the project')
plug('find', { 'n', 'x', 'o' }, 'fuzzy /')
plug('next', { 'n', 'x', 'o' }, 'next match')
plug('prev', { 'n', 'x', 'o' }, 'previous match')
plug('all', { 'n' }, 'all or closest matches')
plug('spellings', { 'n' }, 'choose a spelling')
plug('clear', { 'n' }, 'clear the highlights')

-- Not for a user who has removed the menu.
if next(vim.fn.menu_info('PopUp', 'v')) then
  vim.cmd([[xmenu .490 PopUp.Find\ Similar\ Code <Plug>(nearmiss-similar)]])
end

local group = vim.api.nvim_create_augroup('nearmiss', {})

-- Scheduled, so that `setup` has run, and a buffer that a command only passes through does not count.
local record_visit = vim.schedule_wrap(function()
  if vim.bo.buftype == '' and vim.api.nvim_buf_get_name(0) ~= '' then
    require('nearmiss.visits').record(vim.api.nvim_get_current_buf())
  end
end)
vim.api.nvim_create_autocmd({ 'BufEnter', 'BufWritePost' }, { group = group, callback = record_visit })
record_visit()

local function register_with_snacks()
  require('nearmiss.snacks_sources').register()
end
vim.api.nvim_create_autocmd(
  'SourcePost',
  { group = group, pattern = '*/plugin/snacks.lua', callback = register_with_snacks }
)
if package.loaded.snacks then
  register_with_snacks()
end

-- vim.pack has no build step of its own.
if vim.fn.exists('##PackChanged') == 1 then
  vim.api.nvim_create_autocmd('PackChanged', {
    group = group,
    callback = function(event)
      if event.data.kind == 'update' and require('nearmiss.binary').is_built_in(event.data.path) then
        require('nearmiss').build()
      end
    end,
  })
end
