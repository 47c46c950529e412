(namespace_declaration name: (_) @name) @definition.namespace
(file_scoped_namespace_declaration name: (_) @name) @definition.namespace
(struct_declaration name: (_) @name) @definition.struct
(record_declaration name: (_) @name) @definition.class
(enum_declaration name: (_) @name) @definition.enum
(enum_member_declaration name: (_) @name) @definition.variant
(delegate_declaration name: (_) @name) @definition.type
(constructor_declaration name: (_) @name) @declaration.constructor
(property_declaration name: (_) @name) @definition.property
(local_function_statement name: (_) @name) @definition.function
(field_declaration (modifier "const") (variable_declaration (variable_declarator name: (_) @name) @definition.constant))
(field_declaration (variable_declaration (variable_declarator name: (_) @name) @definition.field))
(event_field_declaration (variable_declaration (variable_declarator name: (_) @name) @definition.event))
(event_declaration name: (_) @name) @definition.event
(record_declaration (parameter_list (parameter name: (_) @name) @definition.property))
