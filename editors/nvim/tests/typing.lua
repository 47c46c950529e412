-- Measures how the picker feels in a large folder, first while it is being indexed and then once it is.
-- Usage: NEARMISS=BINARY nvim --clean -l typing.lua FOLDER
package.path = vim.fs.dirname(vim.fs.abspath(arg[0])) .. '/?.lua;' .. package.path
local Editor = require('editor')

local PATTERNS = { 'spin_lcok_irqsave', 'recieve_packet', 'kmaloc_array', 'schedule_timeuot', 'mutex_unlokc' }
local KEY_MS = 100

local editor = Editor.start({}, { cwd = vim.fs.abspath(assert(arg[1], 'name a folder')), columns = 160, lines = 45 })

local function now()
  return vim.uv.hrtime() / 1e6
end

-- The prompt's text, a number that each frame raises, and what the counter says.
local function state()
  return unpack(editor:lua([[
    local counter = vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })[1]
    local list = vim.api.nvim_list_bufs()[2]
    return { vim.api.nvim_get_current_line(), vim.b[list].changedtick, counter[4].virt_text[1][1] }]]))
end

local function summary(times)
  table.sort(times)
  return ('median %.1f, 95th percentile %.1f, worst %.1f ms'):format(
    times[math.ceil(#times / 2)],
    times[math.ceil(#times * 0.95)],
    times[#times]
  )
end

local function type_patterns(title)
  local echoes, answers = {}, {}
  for _, pattern in ipairs(PATTERNS) do
    editor:type('<C-u>')
    for length = 1, #pattern do
      local _, old_frame = state()
      local start, echoed, answered = now(), false, false
      editor:type(pattern:sub(length, length))
      while not echoed or now() - start < KEY_MS or (length == #pattern and not answered) do
        local text, frame, says = state()
        if not echoed and text == pattern:sub(1, length) then
          echoed, echoes[#echoes + 1] = true, now() - start
        end
        if echoed and not answered and frame ~= old_frame and (says:find('/') or not says:find('…')) then
          answered, answers[#answers + 1] = true, now() - start
        end
        vim.wait(1)
      end
    end
  end
  io.write(('%s, %d keys\n  echo: %s\n'):format(title, #echoes, summary(echoes)))
  io.write(('  results, for the %d keys that had them before the next: %s\n'):format(#answers, summary(answers)))
end

editor:command('Nearmiss search')
editor:see('Search')
type_patterns('from a cold start')
editor:expect([[vim.lsp.get_clients()[1]:request_sync('nearmiss/status', vim.empty_dict(), 60000).result.ready]], true)
type_patterns('indexed')
Editor.close_all()
