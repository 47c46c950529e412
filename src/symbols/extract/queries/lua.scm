(function_declaration name: (dot_index_expression table: (_) @container field: (_) @name)) @definition.function
(function_declaration name: (method_index_expression table: (_) @container method: (_) @name)) @definition.method
(assignment_statement
  (variable_list . name: (dot_index_expression table: (_) @container field: (_) @name))
  (expression_list . value: (function_definition))) @definition.function

(chunk
  [
    (assignment_statement (variable_list name: (identifier) @name @definition.constant))
    (variable_declaration (assignment_statement (variable_list name: (identifier) @name @definition.constant)))
  ]
  (#match? @name "^[A-Z][A-Z0-9_]+$"))
