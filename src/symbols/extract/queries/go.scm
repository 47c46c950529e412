(type_spec name: (_) @name type: (struct_type)) @definition.struct
(type_spec name: (_) @name type: (interface_type)) @definition.interface
(type_alias name: (_) @name) @definition.type
(method_elem name: (_) @name) @declaration.method
(const_spec (identifier) @name @definition.constant)
(source_file (var_declaration (var_spec (identifier) @name @definition.variable)))
(source_file (var_declaration (var_spec_list (var_spec (identifier) @name @definition.variable))))

(method_declaration
  receiver: (parameter_list
    (parameter_declaration
      type: [
        (type_identifier) @container
        (generic_type type: (_) @container)
        (pointer_type [(type_identifier) @container (generic_type type: (_) @container)])
      ]))
  name: (_) @name) @definition.method

; The fields of a table of test cases, in a function, are left out.
(block) @body
(type_spec type: (struct_type) @members)
(field_declaration name: (_) @name @global) @definition.field
