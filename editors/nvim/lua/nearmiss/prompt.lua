--- Splits what is typed in a prompt into the pattern and what follows it; see `:help nearmiss-filters`.
local flags = require('nearmiss.flags')

local M = {}

---@class nearmiss.Prompt
---@field pattern string
---@field query nearmiss.Query the fields that the filters set
---@field filters? string the words after the pattern that were read as filters without a `--`
---@field position? lsp.Position where to open a file

--- A prompt has one line, so this stands for the line breaks of a snippet.
local LINE_BREAK = ' ⏎ '

local NAME = '[%w_.@+\128-\255-]'

--- Only words that are rare at the end of code count: `*ptr`, `*self.inner`, `!ready` and `*/` are text.
---@param word string
---@param is_expected? boolean it follows `--`
---@return boolean
local function is_filter(word, is_expected)
  word = word:gsub('^!', '')
  local folders, name = word:match('^(.-)([^/]*)$')
  local unread, count = (folders or ''):gsub('^/', ''):gsub('%*%*/', 'x/'):gsub(NAME .. '+/', '')
  if unread ~= '' or not name then
    return false
  elseif name == '' or name == '*' or name == '**' then
    return count > 0
  end
  -- A leading dot would take in regexes such as `.*.x`.
  local stem = name:match('^([%w_*-]*)%.[%w_.,{}*]*[%w}]$')
  local star = (is_expected or count > 0) and '%*' or '%*%f[_%-%z]'
  return stem ~= nil and stem:find(star) ~= nil or word:find('**/', 1, true) ~= nil
end

--- The server searches what any glob includes, but `src/ *.py` means the Python files in `src`.
---@param globs string[]
---@return string[]
local function intersect(globs)
  local folders, names, result = {}, {}, {}
  for _, glob in ipairs(globs) do
    table.insert(vim.endswith(glob, '/') and folders or glob:find('/') and result or names, glob)
  end
  for _, folder in ipairs(folders) do
    for _, name in ipairs(names[1] and names or { false }) do
      result[#result + 1] = name and folder .. '**/' .. name or folder
    end
  end
  return folders[1] and result or vim.list_extend(result, names)
end

--- A folder counts at any depth, unless it starts with `/` or `./`.
---@param query nearmiss.Query
---@param word string
local function add_filter(query, word)
  local sign, glob = word:match('^(!?)(.*)$')
  glob = assert(glob):gsub('^%./', '/')
  local is_floating = vim.endswith(glob, '/') and not glob:find('^[/*]')
  flags.add(query, 'include', sign .. (is_floating and '**/' or '') .. glob)
end

--- The query that the text after `--` stands for, unless that is not flags and filters.
---@param line string
---@return nearmiss.Query?
local function read_flags(line)
  local query = {}
  -- A last `-` is a flag that is being typed.
  while line ~= '' and line ~= '-' do
    local rest = flags.read(query, line, true)
    if not rest then
      local word, after = line:match('^(%S+)%s*(.*)$')
      if not word or not is_filter(word, true) then
        return nil
      end
      add_filter(query, word)
      rest = after
    end
    line = assert(rest)
  end
  return query
end

--- For a text search.
---@param typed string
---@return nearmiss.Prompt
function M.parse(typed)
  local pattern, after = (typed .. ' '):match('^(.+) %-%- +(.*)$')
  local query = after and read_flags(vim.trim(after))
  local is_explicit = query ~= nil
  if not query then
    pattern, query = typed, {}
    while true do
      local before, word = pattern:match('^(.*%S) +(%S+) *$')
      if not before or not word or not is_filter(word) then
        break
      end
      add_filter(query, word)
      pattern = before
    end
  end
  query.include = query.include and intersect(query.include)
  local filters = not is_explicit and pattern ~= typed and vim.trim(typed:sub(#(pattern or '') + 1)) or nil
  return { pattern = assert(pattern), query = query, filters = filters }
end

--- The prompt that searches for exactly `text`.
---@param text string
---@return string
function M.quote(text)
  return M.parse(text).pattern == text and text or text .. ' --'
end

--- `text` for a prompt. Lines lose their indentation, which a snippet ignores, and blank ones are left out.
---@param text string
---@return string
function M.one_line(text)
  if not text:find('[\r\n]') then
    return text
  end
  local lines = {}
  for line in text:gmatch('[^\r\n]+') do
    lines[#lines + 1] = line:find('%S') and vim.trim(line) or nil
  end
  return table.concat(lines, LINE_BREAK)
end

--- Makes a pattern of several lines a snippet, and lets a regex with `\n` match across lines.
---@param parsed nearmiss.Prompt
---@param query nearmiss.Query the search's own
function M.read_line_breaks(parsed, query)
  local pattern, breaks = parsed.pattern:gsub(LINE_BREAK, '\n')
  if breaks > 0 then
    parsed.pattern, parsed.query.syntax = pattern, 'snippet'
  elseif (parsed.query.syntax or query.syntax) == 'regex' and query.multiline == nil then
    -- `[^\n]` asks for no line break, and the server refuses `multiline` with these options.
    local plain = pattern:gsub('\\[^n]', ''):gsub('%[%^.-%]', '')
    parsed.query.multiline = plain:find('\\n') and not (query.delimiter or query.wholeRecord) or nil
  end
end

--- For the file picker: a name, then perhaps a line and a column, as compilers print them.
---@param typed string
---@return nearmiss.Prompt
function M.parse_file(typed)
  local name, line, rest = typed:match('^(..-):(%d+)(.*)$')
  if not name or not rest or not (rest:find('^%s*$') or vim.startswith(rest, ':')) then
    return { pattern = typed:match('^(.+):$') or typed, query = {} }
  end
  ---@param digits? string
  ---@return integer
  local function from_zero(digits)
    return math.floor(math.max(math.min(tonumber(digits or '1') or 1, 2 ^ 30) - 1, 0))
  end
  return {
    pattern = name,
    query = {},
    position = { line = from_zero(line), character = from_zero(rest:match('^:(%d+)')) },
  }
end

return M
