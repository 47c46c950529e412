(namespace_definition name: (_) @name) @definition.namespace
(enum_declaration name: (_) @name) @definition.enum
(property_element (variable_name (name) @name)) @definition.property
(enum_case name: (_) @name) @definition.variant
(const_element . (name) @name) @definition.constant
(property_promotion_parameter name: (variable_name (name) @name)) @definition.property
(program (expression_statement (assignment_expression left: (variable_name (name) @name) @definition.variable)))

(function_call_expression
  function: [(name) @keyword (qualified_name (name) @keyword)]
  arguments: (arguments . (argument [(string) (encapsed_string)] @name.quoted))
  (#eq? @keyword "define")) @definition.constant
