(field_declaration_list) @members

(function_definition
  declarator: (function_declarator
    declarator: (identifier) @hidden
    parameters: (parameter_list
      . (parameter_declaration type: (type_identifier) @container !declarator)
      . (parameter_declaration type: (type_identifier) @name !declarator)))
  (#match? @hidden "^(TYPED_)?TEST(_[FP])?$")) @definition.test

(call_expression
  function: (identifier) @keyword
  arguments: (argument_list . (string_literal) @name.quoted)
  (#any-of? @keyword "TEST_CASE" "SCENARIO")) @definition.test

(class_specifier name: (type_identifier) @name body: (_)) @definition.class
(class_specifier name: (qualified_identifier scope: (_) @container name: (type_identifier) @name) body: (_))
  @definition.class
(struct_specifier name: (qualified_identifier scope: (_) @container name: (type_identifier) @name) body: (_))
  @definition.struct
(namespace_definition name: (_) @name) @definition.namespace
(alias_declaration name: (_) @name) @definition.type
(concept_definition name: (_) @name) @definition.interface

(function_definition
  declarator: [
    (function_declarator declarator: [(field_identifier) (destructor_name) (operator_name)] @name)
    (_ (function_declarator declarator: [(field_identifier) (operator_name)] @name))
  ]) @definition.function

(function_declarator declarator: [(field_identifier) (destructor_name) (operator_name)] @name) @declaration.function

(function_declarator
  declarator: [
    (qualified_identifier
      scope: [(namespace_identifier) @container (template_type name: (_) @container)]
      name: [(identifier) (destructor_name) (operator_name)] @name)
    (qualified_identifier
      name: (qualified_identifier
        scope: [(namespace_identifier) @container (template_type name: (_) @container)]
        name: [(identifier) (destructor_name) (operator_name)] @name))
  ]) @definition.method

(field_declaration (type_qualifier "constexpr") declarator: (field_identifier) @name) @definition.constant
