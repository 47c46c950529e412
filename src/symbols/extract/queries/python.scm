(function_definition name: (_) @name body: (_) @body) @definition.function
(class_definition name: (_) @name body: (_) @members) @definition.class
(type_alias_statement left: (type [(identifier) @name (generic_type (identifier) @name)])) @definition.type

((assignment left: [(identifier) @name (pattern_list (identifier) @name) (tuple_pattern (identifier) @name)] @global)
  @definition.constant
  (#not-match? @name "[a-z]"))
(assignment left: [(identifier) @name (pattern_list (identifier) @name) (tuple_pattern (identifier) @name)] @global)
  @definition.variable

(function_definition
  name: (_) @keyword
  body: (block
    (expression_statement
      (assignment left: (attribute object: (identifier) @object attribute: (_) @name)) @definition.field))
  (#eq? @keyword "__init__")
  (#eq? @object "self"))
