-- lazy.nvim merges this into the user's spec. It hides a plugin's help until the plugin loads, so asking for the
-- help loads it. This runs from lazy.nvim's cache and cannot know its folder, so the user's spec gives this name.
return {
  'nearmiss',
  optional = true,
  init = function(plugin)
    vim.api.nvim_create_autocmd('CmdlineChanged', {
      pattern = ':',
      callback = function()
        local line = vim.fn.getcmdline():lower()
        if line:find('%f[%a]he?l?p?!?%s.*nearm') or line:find('^che%a*%s.*nearm') then
          require('lazy').load({ plugins = { plugin.name } })
        end
        return plugin._.loaded ~= nil
      end,
    })
  end,
}
