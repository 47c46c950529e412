[(function_body) (function_expression)] @body

(class_declaration name: (_) @name) @definition.class
(mixin_declaration name: (_) @name) @definition.interface
(extension_declaration name: (_) @name) @definition.class
(extension_type_declaration name: [(identifier) @name (extension_type_name . (identifier) @name)]) @definition.class
(enum_declaration name: (_) @name) @definition.enum
(enum_entry name: (identifier) @name) @definition.variant
(type_alias (type_identifier) @name) @definition.type

(function_declaration signature: (_ name: (_) @name)) @definition.function
(method_declaration signature: (_ (function_signature name: (_) @name))) @definition.method
(function_signature name: (_) @name) @definition.function
(getter_signature name: (_) @name) @definition.property
(setter_signature name: (_) @name) @definition.property
(operator_signature operator: _ @name) @definition.method
(constructor_signature name: (identifier) @name . (formal_parameter_list)) @declaration.constructor
(constant_constructor_signature name: (identifier) @name . (formal_parameter_list)) @declaration.constructor
(factory_constructor_signature name: (identifier) @name . (formal_parameter_list)) @declaration.constructor
(redirecting_factory_constructor_signature name: (identifier) @name . (formal_parameter_list)) @declaration.constructor

(static_final_declaration name: (_) @name @global) @definition.constant
(initialized_identifier name: (_) @name @global) @definition.variable
