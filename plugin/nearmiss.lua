require('nearmiss.subfolder')('plugin/nearmiss.lua')
