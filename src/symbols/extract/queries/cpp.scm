(class_specifier name: (type_identifier) @name body: (_)) @definition.class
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
(declaration_list
  (declaration
    (type_qualifier ["const" "constexpr"])
    declarator: (init_declarator
      declarator: [(identifier) @name (_ declarator: (identifier) @name)]) @definition.constant))
