return require('nearmiss.subfolder')('lua/nearmiss/fzf_lua.lua')
