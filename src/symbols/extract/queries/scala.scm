[(block) (indented_block) (case_block) (lambda_expression)] @body
[(template_body) (with_template_body)] @members

(trait_definition name: (_) @name) @definition.interface
(class_definition name: (_) @name) @definition.class
(object_definition name: (_) @name) @definition.class
(package_object name: (_) @name) @definition.module
(enum_definition name: (_) @name) @definition.enum
(simple_enum_case name: (_) @name) @definition.variant
(full_enum_case name: (_) @name) @definition.variant
(type_definition name: (_) @name) @definition.type
(function_definition name: (_) @name.quoted) @definition.function
(function_declaration name: (_) @name.quoted) @declaration.function
(class_parameter name: (_) @name.quoted) @definition.field
(given_definition name: (_) @name @global) @definition.variable
(val_definition pattern: (identifier) @name.quoted @global) @definition.variable
(var_definition pattern: (identifier) @name.quoted @global) @definition.variable
(val_declaration name: (_) @name.quoted) @declaration.variable
(var_declaration name: (_) @name.quoted) @declaration.variable
