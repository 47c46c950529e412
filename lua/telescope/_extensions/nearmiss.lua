return require('nearmiss.subfolder')('lua/telescope/_extensions/nearmiss.lua')
