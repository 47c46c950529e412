(namespace_definition name: (_) @name) @definition.namespace
(enum_declaration name: (_) @name) @definition.enum
(enum_case name: (_) @name) @definition.variant
(const_element . (name) @name) @definition.constant
