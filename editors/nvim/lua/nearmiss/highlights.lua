local M = {}

local LINKS = {
  NearmissNormal = 'NormalFloat',
  NearmissBorder = 'FloatBorder',
  NearmissTitle = 'FloatTitle',
  NearmissPrompt = 'Special',
  NearmissSelected = 'CursorLine',
  NearmissMatch = 'Special',
  NearmissEdit = 'DiffText',
  NearmissGap = 'Underlined',
  NearmissSpelling = 'Title',
  NearmissPath = 'Comment',
  NearmissKind = 'Type',
  NearmissDim = 'Comment',
  NearmissExact = 'DiagnosticOk',
  NearmissCost = 'DiagnosticWarn',
  NearmissOption = 'Special',
  NearmissWarning = 'DiagnosticWarn',
  NearmissError = 'DiagnosticError',
  NearmissErrorSpot = 'DiagnosticUnderlineError',
  NearmissFilter = 'Identifier',
  NearmissGitChanged = 'Changed',
  NearmissGitStaged = 'Added',
  NearmissGitUntracked = 'Comment',
  NearmissGitConflict = 'DiagnosticError',
  NearmissPreviewLine = 'CursorLine',
  NearmissPreviewMatch = 'IncSearch',
  NearmissOld = 'DiffDelete',
  NearmissNew = 'DiffAdd',
  NearmissFind = 'Search',
  NearmissFindCurrent = 'CurSearch',
}

--- Default links survive `:colorscheme`, and the user's own definitions override them.
function M.define()
  for group, link in pairs(LINKS) do
    vim.api.nvim_set_hl(0, group, { link = link, default = true })
  end
end

return M
