--- Registers the sources with snacks.picker. It is apart from them, so that they load only when one opens.
---@diagnostic disable: unresolved-require
local M = {}

---@type table<nearmiss.SourceName, string>
local NAMES =
  { search = 'nearmiss', buffer = 'nearmiss_buffer', symbols = 'nearmiss_symbols', files = 'nearmiss_files' }

---@return table<nearmiss.SourceName, string> names what snacks calls each source
function M.register()
  -- A snacks that is loaded only in part, or that has no picker, has no such module.
  local has_picker, registered = pcall(require, 'snacks.picker.config.sources')
  for source, name in pairs(has_picker and NAMES or {}) do
    registered[name] = {
      config = function(opts)
        return require('nearmiss.snacks').configure(source, opts)
      end,
    }
  end
  return NAMES
end

return M
