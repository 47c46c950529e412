(type_alias_declaration name: (_) @name) @definition.type
(enum_declaration name: (_) @name) @definition.enum
(enum_body name: (property_identifier) @name @definition.variant)
(enum_assignment name: (property_identifier) @name) @definition.variant
(internal_module name: (_) @name) @definition.namespace
(function_signature name: (identifier) @name) @declaration.function
(method_signature name: (property_identifier) @name) @declaration.method
(public_field_definition name: [(property_identifier) (private_property_identifier)] @name) @definition.field
(required_parameter [(accessibility_modifier) "readonly"] pattern: (identifier) @name) @definition.field
(optional_parameter [(accessibility_modifier) "readonly"] pattern: (identifier) @name) @definition.field
(ambient_declaration (_ (variable_declarator name: (identifier) @name) @declaration.variable))
(internal_module body: (_ (lexical_declaration (variable_declarator name: (identifier) @name) @definition.constant)))

; The members of a type that is written out in a signature or a function are left out.
(formal_parameters) @body
[(interface_declaration) (type_alias_declaration)] @members
(property_signature name: (property_identifier) @name @global) @definition.property

; The keys of `{ … } as const`.
(variable_declarator
  value: [
    (as_expression (object (pair key: (property_identifier) @name @global) @definition.property))
    (satisfies_expression (object (pair key: (property_identifier) @name @global) @definition.property))
  ])
