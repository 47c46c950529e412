(module (expression_statement (assignment left: (identifier) @name) @definition.variable) (#match? @name "[a-z]"))
(class_definition
  body: (block (expression_statement (assignment left: (identifier) @name) @definition.constant))
  (#not-match? @name "[a-z]"))
(type_alias_statement left: (type [(identifier) @name (generic_type (identifier) @name)])) @definition.type
