return require('nearmiss.subfolder')('lua/nearmiss/init.lua')
