--- One server for each project root, started on first use, and one for each of the last few other scopes.
local Mirror = require('nearmiss.mirror')
local binary = require('nearmiss.binary')
local config = require('nearmiss.config')
local message = require('nearmiss.message')

---@class nearmiss.Failure
---@field message string
---@field data? { pattern: string, offset: integer } where a pattern is wrong
---@field reported? boolean the user has been told

---@class nearmiss.Request
---@field method string
---@field params fun(mirror: nearmiss.Mirror): table called when the request is sent, after the buffers are
---@field buf? integer the one buffer that it is about
---@field whole_project? boolean
---@field on_result? fun(result: any)
---@field on_failure? fun(failure: nearmiss.Failure)
---@field on_partial? fun(value: any)
---@field id? integer set once it is sent

---@class nearmiss.Server
---@field root string
---@field mirror nearmiss.Mirror
---@field alive boolean
---@field indexing boolean it has been given the project's folder
---@field watchers table<integer, fun(params: any)?> by the id of a standing query
---@field progress? integer the percentage that is indexed, until all is
---@field stop_reason? string
---@field private key string
---@field private scope? nearmiss.Scope
---@field private listener? fun()
---@field private client? vim.lsp.Client set once it is initialized
---@field private client_id? integer
---@field private requests table<string, nearmiss.Request?> the pending requests, by token
local Server = {}
Server.__index = Server

--- A timeout for `vim.wait`.
Server.UNTIL_INTERRUPTED = 2 ^ 31 - 1

---@type table<string, nearmiss.Server?>
local running = {}
local last_token = 0
local TOKEN = 'nearmiss-request-'
local INDEXING_TOKEN = 'nearmiss/indexing/'

--- A map that searches the current file's folder would otherwise leave a server in every folder.
local MAX_SCOPED = 3
---@type nearmiss.Server[] oldest first
local scoped = {}

--- The server of a project or a scope. If it cannot be started, the user is told why.
---@param root string
---@param scope? nearmiss.Scope
---@return nearmiss.Server?
function Server.get(root, scope)
  local key = scope and vim.json.encode({ scope.folders, scope.files }) or root
  if running[key] then
    return running[key]
  end
  local cmd = binary.command_or_build()
  if not cmd then
    return nil
  end
  local self = setmetatable({ root = root, alive = true, indexing = false, watchers = {}, requests = {} }, Server)
  self.key, self.scope = key, scope
  self.mirror = Mirror.new(root, scope, function(method, params)
    self:notify(method, params)
  end)
  running[key] = self:start(cmd) and self or nil
  scoped[#scoped + 1] = scope and running[key]
  if #scoped > MAX_SCOPED then
    table.remove(scoped, 1):stop()
  end
  return running[key]
end

---@return nearmiss.Server[]
function Server.all()
  return vim.tbl_values(running)
end

function Server.stop_all()
  for _, server in ipairs(Server.all()) do
    server:stop()
  end
end

---@private
---@param cmd string[]
---@return boolean started
function Server:start(cmd)
  local settings = vim.deepcopy(config.current.settings)
  self.client_id = vim.lsp.start({
    -- Neovim reuses a client by its name. If the user's own `nearmiss` got this one, each edit would be sent twice.
    name = 'nearmiss-plugin',
    cmd = function(dispatchers)
      local on_exit = dispatchers.on_exit
      dispatchers.on_exit = function(code, signal)
        -- Neovim would add a message of its own for any other status.
        on_exit(0, 0)
        vim.schedule(function()
          self:exited(code, signal)
        end)
      end
      return vim.lsp.rpc.start(cmd, dispatchers)
    end,
    init_options = next(settings) and settings or nil,
    capabilities = {
      general = { positionEncodings = { 'utf-8' } },
      -- The server watches the files itself.
      workspace = { didChangeWatchedFiles = { dynamicRegistration = false } },
    },
    handlers = {
      ['$/progress'] = function(err, params, context)
        if vim.startswith(tostring(params.token), INDEXING_TOKEN) then
          self.progress = params.value.percentage
          self:tell_listener()
        end
        if not vim.startswith(tostring(params.token), TOKEN) then
          return vim.lsp.handlers['$/progress'](err, params, context)
        end
        local request = self.requests[params.token]
        if request and request.on_partial then
          request.on_partial(params.value)
        end
      end,
      ['nearmiss/didChangeHits'] = function(_, params)
        local watcher = self.watchers[params.id]
        if watcher then
          watcher(params)
        end
      end,
    },
    on_init = function(client)
      self.client = client
      for _, token in ipairs(vim.tbl_keys(self.requests)) do
        self:send(token)
      end
    end,
  }, {
    attach = false,
    silent = true,
    reuse_client = function()
      return false
    end,
  })
  if not self.client_id then
    message.error(('%s could not be started; see :checkhealth nearmiss'):format(cmd[1]))
  end
  return self.client_id ~= nil
end

---@private
---@param code integer
---@param signal integer
function Server:exited(code, signal)
  if not self.alive or vim.v.exiting ~= vim.NIL then
    return
  end
  local how = signal ~= 0 and 'signal ' .. signal or 'exit status ' .. code
  local text = ('the server stopped (%s); the next use restarts it'):format(how)
  local is_clean_exit = code == 0 and signal == 0 and self.client and not next(self.requests)
  if not is_clean_exit then
    message.error(text)
  end
  self:mark_stopped(text)
end

function Server:stop()
  if not self.alive then
    return
  end
  self:mark_stopped('the server was stopped')
  local client = vim.lsp.get_client_by_id(self.client_id or 0)
  if client then
    client:stop()
  end
end

---@private
---@param why string
function Server:mark_stopped(why)
  running[self.key] = nil
  self.alive, self.client, self.progress, self.stop_reason = false, nil, nil, why
  self.mirror:close()
  for _, token in ipairs(vim.tbl_keys(self.requests)) do
    self:complete(token, { message = why, reported = true })
  end
  self:tell_listener()
end

--- Calls `listener`, in place of the last one, when the indexing advances or the server stops.
---@param listener fun()
function Server:listen(listener)
  self.listener = listener
end

---@private
function Server:tell_listener()
  if self.listener then
    self.listener()
  end
end

---@private
---@param token string
---@param failure? nearmiss.Failure
---@param result? any
function Server:complete(token, failure, result)
  local request = self.requests[token]
  self.requests[token] = nil
  if request and failure and request.on_failure then
    request.on_failure(failure)
  elseif request and not failure and request.on_result then
    request.on_result(result)
  end
end

---@param method string
---@param params table
function Server:notify(method, params)
  if self.client then
    self.client.rpc.notify(method, params)
  end
end

--- Sends the project's folder to the server. Until then nothing is indexed, so searching one buffer costs nothing more.
---@private
function Server:index()
  if self.indexing then
    return
  end
  local client = assert(self.client)
  local folders = vim.tbl_map(function(folder)
    return { uri = vim.uri_from_fname(folder), name = folder }
  end, self.scope and self.scope.folders or { self.root })
  self.indexing, client.root_dir, client.workspace_folders = true, self.root, folders
  self:notify('workspace/didChangeWorkspaceFolders', { event = { added = folders, removed = {} } })
end

--- Brings the server up to date before the first search, so that it indexes while the user types.
function Server:warm_up()
  self:request({ method = 'nearmiss/status', params = vim.empty_dict, whole_project = true })
end

---@private
---@param token string
function Server:send(token)
  local request = self.requests[token]
  if not request or not self.client then
    return
  end
  if request.whole_project then
    self:index()
  end
  self.mirror:sync(request.buf)
  if request.buf and not self.mirror.documents[request.buf] then
    return self:complete(token, { message = 'the buffer is closed' })
  end
  local params = request.params(self.mirror)
  params.partialResultToken = request.on_partial and token
  -- Bypasses `Client:request`, which keeps cancelled requests forever and fires an autocommand for each.
  local _, id = self.client.rpc.request(request.method, params, function(failure, result)
    self:complete(token, failure --[[@as nearmiss.Failure?]], result)
  end)
  request.id = id
end

---@param request nearmiss.Request
---@return fun() cancel no callback is called after it
function Server:request(request)
  last_token = last_token + 1
  local token = TOKEN .. last_token
  self.requests[token] = request
  self:send(token)
  return function()
    if self.requests[token] and request.id then
      self:notify('$/cancelRequest', { id = request.id })
    end
    self.requests[token] = nil
  end
end

--- Sends a request and blocks until its answer. CTRL-C cancels it.
---@param request nearmiss.Request without callbacks
---@return any result
---@return nearmiss.Failure?
function Server:wait(request)
  ---@type { result?: any, failure?: nearmiss.Failure }
  local response = {}
  request.on_result = function(result)
    response.result = result
  end
  request.on_failure = function(failure)
    response.failure = failure
  end
  if not self.alive then
    return nil, { message = self.stop_reason or '', reported = true }
  end
  local cancel = self:request(request)
  if not vim.wait(Server.UNTIL_INTERRUPTED, function()
    return next(response) ~= nil
  end) then
    cancel()
    return nil, { message = 'interrupted', reported = true }
  end
  return response.result, response.failure
end

return Server
