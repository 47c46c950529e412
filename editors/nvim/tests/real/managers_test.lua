-- Installing with the real plugin managers.
local test = ...
local installing = require('installing')

local start, finds, has_built, has_help = installing.start, installing.finds, installing.has_built, installing.has_help

test('vim.pack installs it from a URL, and an update builds again', function()
  assert(vim.pack, 'this Neovim has no vim.pack: set NEARMISS_TEST_NVIM to 0.12 or later')
  local editor = start([[vim.pack.add({ 'file://' .. origin }, { confirm = false }); require('nearmiss').setup({})]])
  editor:type('<Esc>')
  has_help(editor)
  editor:command('Nearmiss')
  editor:see('the server is built')
  finds(editor)
  editor:git('-C', editor.origin, 'commit', '--allow-empty', '-m', 'Second')
  editor:command([[silent lua vim.pack.update(nil, { force = true })]])
  has_built(editor, 2)
end)

local function with_lazy(spec, name)
  return start(
    ([[vim.opt.runtimepath:prepend(%q)
    require('lazy').setup({ %s }, { rocks = { enabled = false } })]]):format(
      require('real.clone')('lazy.nvim'),
      spec
    ),
    name
  )
end

for name, loading in vim.spairs({ ['at startup'] = '', ['on a command'] = "cmd = 'Nearmiss'" }) do
  test('lazy.nvim installs and builds it from a URL of any name, and loads it ' .. name, function()
    local editor = with_lazy(
      ("{ url = 'file://' .. origin, name = 'nearmiss', opts = { limit = 5 }, %s }"):format(loading),
      'some-fork'
    )
    has_built(editor, 1)
    editor:type('q')
    editor:expect('package.loaded.nearmiss ~= nil', loading == '')
    has_help(editor)
    finds(editor)
    editor:expect([[require('nearmiss.config').current.limit]], 5)
  end)
end

test('with a lazy.nvim `dir`, the first use builds', function()
  local editor = with_lazy('{ dir = origin, opts = {} }')
  editor:command('Nearmiss')
  editor:see('the server is built')
  finds(editor)
end)
