[(function_body) (lambda_literal) (computed_property) (statements)] @body
[(class_body) (enum_class_body)] @members

(class_declaration declaration_kind: "struct" name: (type_identifier) @name) @definition.struct
(class_declaration declaration_kind: "enum" name: (type_identifier) @name) @definition.enum
(class_declaration declaration_kind: "extension" name: (user_type (type_identifier) @name .)) @scope.class
(class_declaration name: (type_identifier) @name) @definition.class
(protocol_declaration name: (_) @name) @definition.interface
(typealias_declaration "typealias" . (type_identifier) @name) @definition.type
(associatedtype_declaration "associatedtype" . (type_identifier) @name) @declaration.type
(enum_entry name: (_) @name @definition.variant)
(function_declaration "func" . _ @name.quoted) @definition.function
(protocol_function_declaration "func" . _ @name.quoted) @declaration.method
(macro_declaration "macro" . (simple_identifier) @name) @definition.macro
(init_declaration "init" @name) @declaration.constructor
(subscript_declaration "subscript" @name) @definition.method
(protocol_property_declaration name: (pattern (simple_identifier) @name.quoted)) @declaration.property
(property_declaration name: (pattern (simple_identifier) @name.quoted @global)) @definition.variable
