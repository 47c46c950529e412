(enum_declaration name: (_) @name) @definition.enum
(enum_constant name: (_) @name) @definition.variant
(record_declaration name: (_) @name) @definition.class
(annotation_type_declaration name: (_) @name) @definition.interface
(constructor_declaration name: (_) @name) @declaration.constructor
(method_declaration name: (_) @name !body) @declaration.method
(constant_declaration declarator: (variable_declarator name: (_) @name) @definition.constant)
(field_declaration (modifiers "static" "final") declarator: (variable_declarator name: (_) @name) @definition.constant)
(field_declaration declarator: (variable_declarator name: (_) @name) @definition.field)
(record_declaration parameters: (formal_parameters (formal_parameter name: (_) @name) @definition.field))
(annotation_type_element_declaration name: (_) @name) @declaration.method
