(compound_statement) @body

(struct_specifier name: (type_identifier) @name body: (_)) @definition.struct
(union_specifier name: (type_identifier) @name body: (_)) @definition.union
(enum_specifier name: (type_identifier) @name body: (_)) @definition.enum
(enumerator name: (_) @name) @definition.variant

(type_definition
  declarator: [
    (type_identifier) @name
    (primitive_type) @name
    (pointer_declarator declarator: (type_identifier) @name)
    (array_declarator declarator: (type_identifier) @name)
    (function_declarator declarator: [(type_identifier) @name (parenthesized_declarator (_ (type_identifier) @name))])
    (pointer_declarator (function_declarator (parenthesized_declarator (_ (type_identifier) @name))))
  ]) @definition.type

(function_definition
  declarator: [
    (function_declarator declarator: (identifier) @name)
    (_ (function_declarator declarator: (identifier) @name))
    (_ (pointer_declarator (function_declarator declarator: (identifier) @name)))
  ]
  (#not-any-of? @name "if" "for" "while" "switch")) @definition.function

(declaration
  declarator: [
    (function_declarator declarator: (identifier) @name)
    (_ (function_declarator declarator: (identifier) @name))
  ] @global
  (#not-any-of? @name "if" "for" "while" "switch")) @declaration.function

(field_declaration declarator: (_) @name.declarator @definition.field)
(declaration (storage_class_specifier "extern") declarator: (_) @name.declarator @global @declaration.variable)
(declaration
  (type_qualifier ["const" "constexpr"])
  declarator: (init_declarator) @name.declarator @global @definition.constant)
(declaration declarator: (_) @name.declarator @global @definition.variable)
