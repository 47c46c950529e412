--- Reads files as Neovim does, which may differ from the server, and says which can be changed.
local disk = require('nearmiss.disk')

local M = {}

--- The reason for CTRL-C.
M.INTERRUPTED = 'interrupted'

--- Options under which loading a buffer for a moment runs no plugin and leaves no trace.
local QUIET = { eventignore = 'all', shadafile = 'NONE', modelines = 0 }

--- What a file held when it was previewed.
---@param lines string[]
---@return string
function M.digest(lines)
  -- `sha256()` takes no NUL.
  return vim.fn.sha256((table.concat(lines, '\n'):gsub('[%z\1]', { ['\0'] = '\1\1', ['\1'] = '\1\2' })))
end

--- How a buffer would be saved.
---@param buf integer
---@return string
function M.format(buf)
  local options = vim.bo[buf]
  return ('%s %s %s'):format(options.fileencoding, options.fileformat, options.bomb)
end

--- The first line of an error, without its origin.
---@param problem any
---@return string
function M.reason(problem)
  local reason = vim.trim(tostring(problem)):gsub('\n.*', ''):gsub('^.-Vim[^:]*:', '')
  return (reason:find('Keyboard interrupt$') or reason == 'Interrupt') and M.INTERRUPTED or reason
end

---@param encoding string a value of 'fileencoding'
---@return boolean
local function is_unicode(encoding)
  return encoding == '' or encoding:find('^utf%-') ~= nil or encoding:find('^ucs%-4') ~= nil
end

---@param bytes string
---@param from string
---@param to string
---@return boolean
local function converts_back(bytes, from, to)
  return vim.iconv(vim.iconv(bytes, from, to) or '', to, from) == bytes
end

--- Whether a buffer with this 'fileencoding' can be saved with `text` in it.
---@param encoding string
---@param text string
---@return boolean
function M.can_hold(encoding, text)
  return is_unicode(encoding) or converts_back(text, 'utf-8', encoding)
end

--- Why a loaded buffer must be left alone.
---@param buf integer
---@return string?
function M.obstacle(buf)
  local options = vim.bo[buf]
  if not options.modifiable then
    return 'its buffer is not modifiable'
  elseif options.readonly then
    -- Neovim also sets this when it has lost bytes in decoding the file.
    return 'it is read-only in Neovim'
  end
  local bytes = not is_unicode(options.fileencoding) and disk.read(vim.api.nvim_buf_get_name(buf))
  if bytes and not converts_back(bytes, options.fileencoding, 'utf-8') then
    return ('saving it as %s would change other bytes'):format(options.fileencoding)
  end
end

---@class nearmiss.Reading
---@field lines string[]
---@field encoding string
---@field format string

---@param buf integer
---@return nearmiss.Reading
local function read_buffer(buf)
  vim.cmd('silent noswapfile call bufload(' .. buf .. ')')
  local obstacle = M.obstacle(buf)
  if obstacle then
    error(obstacle, 0)
  end
  return {
    lines = vim.api.nvim_buf_get_lines(buf, 0, -1, true),
    encoding = vim.bo[buf].fileencoding,
    format = M.format(buf),
  }
end

--- The buffer of a place, which may not be loaded.
---@param place nearmiss.Place
---@return integer?
function M.buffer(place)
  local buf = place.buf or vim.fn.bufadd(assert(place.path))
  return vim.api.nvim_buf_is_valid(buf) and buf or nil
end

--- The text that a place's buffer has or would have, or else why it cannot be changed. It leaves no buffer loaded.
---@param place nearmiss.Place
---@return nearmiss.Reading?
---@return string?
function M.read(place)
  local saved, newest = {}, vim.fn.bufnr('$')
  for name, value in pairs(QUIET) do
    saved[name], vim.go[name] = vim.go[name], value
  end
  local buf = M.buffer(place)
  local was_loaded = not buf or vim.api.nvim_buf_is_loaded(buf)
  local has_swap = buf and vim.bo[buf].swapfile
  local ok, result = pcall(read_buffer, buf or -1)
  if buf and not was_loaded then
    pcall(vim.api.nvim_buf_delete, buf, { force = true, unload = buf <= newest })
    if buf <= newest then
      vim.bo[buf].swapfile = has_swap == true
    end
  end
  for name, value in pairs(saved) do
    vim.go[name] = value
  end
  if ok then
    return result
  end
  return nil, buf and M.reason(result) or 'its buffer is closed'
end

return M
