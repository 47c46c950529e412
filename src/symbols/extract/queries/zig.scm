(block) @body
[(struct_declaration) (enum_declaration) (union_declaration) (opaque_declaration)] @members

; `const std = @import("std");` and `const Allocator = std.mem.Allocator;` only give a name to something else.
((variable_declaration ["const" "var"] . (identifier) @name @hidden) @alias
  (#match? @alias "^const \\w+ = (@import\\([^)]*\\)(\\.\\w+)*|\\w+(\\.\\w+)+);$"))

(variable_declaration "const" . (identifier) @name [(struct_declaration) (opaque_declaration)]) @definition.struct
(variable_declaration "const" . (identifier) @name [(enum_declaration) (error_set_declaration)]) @definition.enum
(variable_declaration "const" . (identifier) @name (union_declaration)) @definition.union
(variable_declaration "const" . (identifier) @name @global) @definition.constant
(variable_declaration "var" . (identifier) @name @global) @definition.variable
(function_declaration name: (_) @name) @definition.function
(enum_declaration (container_field name: (identifier) @name @definition.variant))
(error_set_declaration (identifier) @name @definition.variant)
(container_field name: (identifier) @name) @definition.field
(test_declaration (string) @name.quoted) @definition.test
