local test = ...
local Editor = require('editor')

test('symbols are ranked, and open at their names', function()
  local editor = Editor.start({ ['lib.rs'] = 'struct Other;\n/* é😀 */ fn receive_frame() {}\n' })
  editor:type(':Nearmiss symbols<CR>recieve_frame')
  editor:see('Symbols', 'function receive_frame lib.rs:2')
  editor:type('<CR>')
  editor:is_at('lib.rs', 2, 17)
end)

test('files are found by name', function()
  local editor = Editor.start({ ['é/balance_form.txt'] = 'inside\n', ['other.txt'] = '' })
  editor:type(':Nearmiss files<CR>balance')
  editor:see('Files', '1/1', 'é/balance_form.txt', '1 inside')
  editor:highlights('NearmissMatch', { 'balance' })
  editor:type('<CR>')
  editor:is_at('é/balance_form.txt', 1, 1)
end)
