-- Runs every *_test.lua here, or with --real those in real/. Each is called with `test(name, run)`, and each test
-- starts editors of its own.
local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
package.path = here .. '/?.lua;' .. package.path
local Editor = require('editor')

local folder = arg[1] == '--real' and here .. '/real' or here
local wanted = arg[folder == here and 1 or 2] or ''

local passed, failed = 0, 0
for _, file in ipairs(vim.fn.glob(folder .. '/*_test.lua', false, true)) do
  local function test(name, run)
    name = vim.fs.basename(file):gsub('_test.lua', ': ') .. name
    if not name:find(wanted, 1, true) then
      return
    end
    local ok, problem = xpcall(function()
      run()
      Editor.check_all()
    end, debug.traceback)
    io.write(ok and 'ok    ' or 'FAIL  ', name, '\n', ok and '' or problem .. '\n' .. Editor.screens() .. '\n')
    io.flush()
    Editor.close_all()
    passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
  end
  assert(loadfile(file))(test)
end

io.write(('%d passed, %d failed\n'):format(passed, failed))
vim.cmd.cquit({ count = failed == 0 and passed > 0 and 0 or 1, bang = true })
