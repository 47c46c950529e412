-- Only commands and <Plug> maps: everything else loads on first use.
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
plug('find', { 'n', 'x', 'o' }, 'fuzzy /')
plug('next', { 'n', 'x', 'o' }, 'next match')
plug('prev', { 'n', 'x', 'o' }, 'previous match')
plug('all', { 'n' }, 'all or closest matches')
plug('spellings', { 'n' }, 'choose a spelling')
plug('clear', { 'n' }, 'clear the highlights')
