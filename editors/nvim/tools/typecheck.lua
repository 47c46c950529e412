-- Type-checks the plugin's source with the emmylua_ls that the argument names, and fails on any warning.
-- It also checks a document with known type errors, to confirm that the checker works.
local TIMEOUT_MS = 600000
local root = vim.fn.getcwd()

local loaded = false
local id = vim.lsp.start({
  cmd = { arg[1], '--resources-path', 'none', '--log-level', 'error' },
  root_dir = root,
  handlers = {
    ['$/progress'] = function(_, params)
      loaded = loaded or params.value.kind == 'end'
    end,
  },
}, { attach = false })
local client = assert(vim.lsp.get_client_by_id(assert(id)))
assert(
  vim.wait(TIMEOUT_MS, function()
    return loaded
  end),
  'the type checker did not load the workspace'
)

local function problems(path)
  local params = { textDocument = { uri = vim.uri_from_fname(root .. '/' .. path) } }
  local reply = assert(client:request_sync('textDocument/diagnostic', params, TIMEOUT_MS))
  return vim.tbl_filter(function(diagnostic)
    return diagnostic.severity <= vim.lsp.protocol.DiagnosticSeverity.Warning
  end, assert(reply.result, vim.inspect(reply.err)).items)
end

local files, count = vim.fn.glob('{lua,plugin}/**/*.lua', false, true), 0
for _, path in ipairs(files) do
  for _, problem in ipairs(problems(path)) do
    count = count + 1
    io.write(('%s:%d: %s: %s\n'):format(path, problem.range.start.line + 1, problem.code, problem.message))
  end
end

local CANARY = 'lua/nearmiss/canary.lua'
client:notify('textDocument/didOpen', {
  textDocument = {
    uri = vim.uri_from_fname(root .. '/' .. CANARY),
    languageId = 'lua',
    version = 1,
    text = "require('nearmiss.text').tail('a', 'wide')\nvim.api.nvim_buf_line_count('first')\n",
  },
})
assert(
  vim.wait(TIMEOUT_MS / 10, function()
    return #problems(CANARY) == 2
  end),
  'the type checker missed the planted errors'
)

client:stop(true)
io.write(('%d type problems in %d files\n'):format(count, #files))
os.exit(count == 0 and #files > 0 and 0 or 1)
