--- The public API; see `:help nearmiss-lua`.
local M = {}

---@class nearmiss.Opts
---@field text? string what the prompt starts with
---@field query? nearmiss.Query overrides the configured query options
---@field literal? boolean `text` is no regex and has no filters
---@field cwd? string the folder to search, in place of the project
---@field dirs? string|string[] the only folders and files to search

---@class nearmiss.ReplaceOpts: nearmiss.Opts
---@field replacement? string with `text`, the preview opens at once
---@field preserve_case? boolean

---@param options? nearmiss.UserConfig
function M.setup(options)
  require('nearmiss.config').set(options or {})
  -- A plugin manager may have put this folder on the runtime path too late for it to be sourced.
  vim.cmd.runtime('plugin/nearmiss.lua')
end

---@param source nearmiss.SourceName
---@return fun(opts?: nearmiss.Opts)
local function picker(source)
  return function(opts)
    require('nearmiss.picker').open(source, opts or {})
  end
end

M.search = picker('search')
M.buffer = picker('buffer')
M.symbols = picker('symbols')
M.files = picker('files')

function M.resume()
  require('nearmiss.picker').resume()
end

--- Searches the project for the Visual selection, or else for the word under the cursor.
function M.word()
  M.search({ text = require('nearmiss.text').at_cursor(), literal = true })
end

--- Finds the near copies of `opts.text`, or else of the Visual selection or the cursor's line.
---@param opts? nearmiss.Opts
function M.similar(opts)
  M.search(require('nearmiss.sources').similar(opts or {}))
end

--- Searches the project, asks for a replacement, and previews it.
---@param opts? nearmiss.ReplaceOpts
function M.replace(opts)
  opts = opts or {}
  if opts.text and opts.replacement then
    require('nearmiss.replace').start(require('nearmiss.sources').new_search('search', opts), opts)
  else
    require('nearmiss.picker').open('search', opts, opts)
  end
end

--- Fills the quickfix list, and returns when it is filled.
---@param pattern string
---@param query? nearmiss.Query
function M.grep(pattern, query)
  require('nearmiss.quickfix').grep(pattern, query or {})
end

--- The fuzzy `/`. It asks for a pattern if none is given.
---@param pattern? string
function M.find(pattern)
  require('nearmiss.find').start(pattern)
end

function M.next()
  require('nearmiss.find').step(vim.v.count1)
end

function M.prev()
  require('nearmiss.find').step(-vim.v.count1)
end

--- Switches the fuzzy `/` between all matches and the closest.
function M.all()
  require('nearmiss.find').toggle_all()
end

--- Chooses a spelling for the fuzzy `/`.
function M.spellings()
  require('nearmiss.find').choose_spelling()
end

function M.clear()
  require('nearmiss.find').clear()
end

--- Stops every server. The next use starts one again.
function M.stop()
  require('nearmiss.server').stop_all()
end

--- Builds the server in the plugin's clone, in the background.
function M.build()
  require('nearmiss.binary').build(M.stop)
end

return M
