[(block) (lambda_literal)] @body
[(class_body) (enum_class_body)] @members

(class_declaration "interface" name: (_) @name.quoted) @definition.interface
(class_declaration name: (_) @name.quoted (enum_class_body)) @definition.enum
(class_declaration name: (_) @name.quoted) @definition.class
(object_declaration name: (_) @name.quoted) @definition.class
(companion_object name: (_) @name) @definition.class
(enum_entry . (identifier) @name) @definition.variant
(enum_entry (modifiers) . (identifier) @name) @definition.variant
(type_alias type: (_) @name) @definition.type
(function_declaration name: (_) @name.quoted) @definition.function
(secondary_constructor "constructor" @name) @declaration.constructor
(class_parameter ["val" "var"] . (identifier) @name) @definition.property
(property_declaration (modifiers (property_modifier)) (variable_declaration (identifier) @name)) @definition.constant
(property_declaration (variable_declaration (identifier) @name @global)) @definition.variable
