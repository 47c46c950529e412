(assignment_statement
  (variable_list . name: (identifier) @hidden)
  (expression_list
    . value: [
      (function_call name: (identifier) @keyword)
      (dot_index_expression table: (function_call name: (identifier) @keyword))
    ])
  (#eq? @keyword "require"))

(function_declaration name: (dot_index_expression table: (_) @container field: (_) @name)) @definition.function
(function_declaration name: (method_index_expression table: (_) @container method: (_) @name)) @definition.method
(assignment_statement
  (variable_list . name: (dot_index_expression table: (_) @container field: (_) @name))
  (expression_list . value: (function_definition))) @definition.function

(assignment_statement
  (variable_list . name: [(identifier) @name (dot_index_expression table: (_) @container field: (_) @name)] @global)
  (expression_list . value: (function_call arguments: (arguments (function_definition))))) @definition.function
(assignment_statement
  (variable_list . name: (identifier) @name)
  (expression_list . value: (function_definition))) @definition.function

; Anywhere, a call that returns a function like the one that it is given.
([
  (assignment_statement
    (variable_list . name: (identifier) @name)
    (expression_list . value: (function_call name: (_) @wrapper arguments: (arguments . (function_definition)))))
  (field
    name: (identifier) @name
    value: (function_call name: (_) @wrapper arguments: (arguments . (function_definition))))
] @definition.function
  (#match? @wrapper "(^|[._:])(wrap|void|once|memoize|debounce|throttle)\\w*$"))

[(function_declaration) (function_definition)] @body
((assignment_statement (variable_list name: (identifier) @name @global @definition.constant))
  (#match? @name "^[A-Z][A-Z0-9_]+$"))
(chunk
  [
    (assignment_statement (variable_list name: (identifier) @name @definition.variable))
    (variable_declaration (assignment_statement (variable_list name: (identifier) @name @definition.variable)))
  ])
(chunk
  (assignment_statement
    (variable_list name: (dot_index_expression table: (identifier) @container field: (_) @name) @definition.field)))

(function_call
  name: (identifier) @keyword
  arguments: (arguments . (string) @name.quoted (function_definition))
  (#any-of? @keyword "it" "describe")) @definition.test
