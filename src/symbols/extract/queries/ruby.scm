(assignment left: (constant) @name) @definition.constant
(assignment left: (scope_resolution name: (constant) @name)) @definition.constant
(program (assignment left: (global_variable) @name) @definition.variable)

(call
  !receiver
  method: (identifier) @keyword
  arguments: (argument_list [(simple_symbol) (string)] @name.quoted @definition.property)
  (#match? @keyword "^[cm]?attr(_(reader|writer|accessor))?$"))

(call
  !receiver
  method: (identifier) @keyword
  arguments: (argument_list . (simple_symbol) @name.quoted)
  (#any-of? @keyword "alias_method" "define_method")) @definition.method

(call
  method: (identifier) @keyword
  arguments: (argument_list . (string) @name.quoted)
  block: (_)
  (#any-of? @keyword "it" "test" "describe" "context")) @definition.test
