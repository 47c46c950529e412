--- Lists of records that outlast the editor, and that several editors can add to at once.
---
--- A list is the files NAME.1.jsonl, NAME.2.jsonl and so on, with a JSON value on each line. A record is appended in
--- one write and no file is ever rewritten, so there is no lock and no writer can undo another. When the last file is
--- full the next one begins, and the oldest is deleted.
local message = require('nearmiss.message')

local M = {}

--- Another format gets another folder, so that old and new plugins can run side by side.
local VERSION = 1
local FILE_BYTES = 64 * 1024
local KEPT_FILES = 8
local OWNER_ONLY = tonumber('600', 8) --[[@as integer]]
local FOLDER_MODE = tonumber('755', 8) --[[@as integer]]

---@type table<string, { size: integer, records: any[] }?> by path
local parsed = {}
local has_warned = false

---@return string
local function folder()
  return ('%s/nearmiss/v%d'):format(vim.fn.stdpath('data'), VERSION)
end

---@param name string
---@param number integer
---@return string
local function path_of(name, number)
  return ('%s/%s.%d.jsonl'):format(folder(), name, number)
end

---@param path string
---@return integer
local function size_of(path)
  local stat = vim.uv.fs_stat(path)
  return stat and stat.size or 0
end

--- The numbers of a list's files, oldest first.
---@param name string
---@return integer[]
local function numbers_of(name)
  local numbers = {}
  for entry in vim.fs.dir(folder()) do
    numbers[#numbers + 1] = tonumber(entry:match('^' .. name .. '%.(%d+)%.jsonl$'))
  end
  table.sort(numbers)
  return numbers
end

---@param path string
---@return any[]
local function read_file(path)
  local size, old = size_of(path), parsed[path]
  if old and old.size == size then
    return old.records
  end
  local records, file = {}, io.open(path, 'rb')
  if file then
    for line in (file:read('*a') or ''):gmatch('[^\n]+') do
      local is_valid, record = pcall(vim.json.decode, line)
      records[#records + 1] = is_valid and type(record) == 'table' and record or nil
    end
    file:close()
  end
  parsed[path] = { size = size, records = records }
  return records
end

--- The records, oldest first. Damaged ones are left out.
---@param name string
---@return any[]
function M.read(name)
  local records = {}
  for _, number in ipairs(numbers_of(name)) do
    vim.list_extend(records, read_file(path_of(name, number)))
  end
  return records
end

--- Unlike `mkdir()`, it does not fail when another editor makes the same folder at the same moment. Any real failure
--- shows when a file is opened there.
---@param path string
local function make_folder(path)
  local parent = vim.fs.dirname(path)
  if not vim.uv.fs_stat(path) and parent ~= path then
    make_folder(parent)
    vim.uv.fs_mkdir(path, FOLDER_MODE)
  end
end

---@param name string
---@param record table
local function append(name, record)
  make_folder(folder())
  local numbers = numbers_of(name)
  local last = numbers[#numbers] or 1
  last = size_of(path_of(name, last)) < FILE_BYTES and last or last + 1
  local file = assert(vim.uv.fs_open(path_of(name, last), 'a', OWNER_ONLY))
  -- The line break comes first, so that a record that a crash cut short does not spoil the next.
  local written, problem = vim.uv.fs_write(file, '\n' .. vim.json.encode(record))
  vim.uv.fs_close(file)
  assert(written, problem)
  for _, number in ipairs(numbers) do
    if number <= last - KEPT_FILES then
      os.remove(path_of(name, number))
    end
  end
end

--- A failure is reported once.
---@param name string
---@param record table
function M.append(name, record)
  if not pcall(append, name, record) and not has_warned then
    has_warned = true
    message.warn('the history cannot be written in ' .. folder())
  end
end

return M
