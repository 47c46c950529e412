(variable_declarator name: (identifier) @name value: [(arrow_function) (function_expression)]) @definition.function
(variable_declarator name: (identifier) @name value: (class)) @definition.class
(method_definition name: (private_property_identifier) @name) @definition.method
(class_body (_ (property_identifier) @name value: [(arrow_function) (function_expression)]) @definition.method)

(assignment_expression
  left: (member_expression
    object: (member_expression object: (identifier) @container property: (_) @prototype)
    property: (_) @name)
  right: [(arrow_function) (function_expression)]
  (#eq? @prototype "prototype")) @definition.method

(program (lexical_declaration "const" (variable_declarator name: (identifier) @name) @definition.constant))
(export_statement (lexical_declaration "const" (variable_declarator name: (identifier) @name) @definition.constant))
