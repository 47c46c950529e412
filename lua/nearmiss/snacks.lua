return require('nearmiss.subfolder')('lua/nearmiss/snacks.lua')
