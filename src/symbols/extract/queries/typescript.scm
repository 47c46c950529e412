(type_alias_declaration name: (_) @name) @definition.type
(enum_declaration name: (_) @name) @definition.enum
(enum_body name: (property_identifier) @name @definition.variant)
(enum_assignment name: (property_identifier) @name) @definition.variant
(internal_module name: (_) @name) @definition.namespace
(function_signature name: (identifier) @name) @declaration.function
(method_signature name: (property_identifier) @name) @declaration.method
