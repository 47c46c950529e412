---@meta
-- Neovim 0.11 ships no types for vim.uv. These are the parts that the plugin uses.

---@class uv.uv_timer_t
---@field start fun(self: uv.uv_timer_t, timeout: integer, again: integer, callback: function)
---@field close fun(self: uv.uv_timer_t)

---@class uv
---@field new_timer fun(): uv.uv_timer_t?
---@field hrtime fun(): number
---@field now fun(): integer
---@field fs_realpath fun(path: string): string?
---@field fs_stat fun(path: string): { type: string, size: integer, mtime: { sec: integer, nsec: integer } }?
---@field fs_mkdir fun(path: string, mode: integer): boolean?, string?
---@field fs_open fun(path: string, flags: string, mode: integer): integer?, string?
---@field fs_write fun(file: integer, data: string): integer?, string?
---@field fs_close fun(file: integer)
