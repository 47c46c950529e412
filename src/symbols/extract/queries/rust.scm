(struct_item name: (_) @name) @definition.struct
(enum_item name: (_) @name) @definition.enum
(union_item name: (_) @name) @definition.union
(enum_variant name: (_) @name) @definition.variant
(type_item name: (_) @name) @definition.type
(associated_type name: (_) @name) @declaration.type
(function_item name: (_) @name) @definition.function
(function_signature_item name: (_) @name) @declaration.function
(const_item name: (_) @name) @definition.constant
(static_item name: (_) @name) @definition.constant
(mod_item name: (_) @name !body) @declaration.module

(impl_item
  type: [
    (type_identifier) @name
    (primitive_type) @name
    (scoped_type_identifier name: (_) @name)
    (generic_type type: [(type_identifier) @name (scoped_type_identifier name: (_) @name)])
    (reference_type type: [(type_identifier) @name (generic_type type: (_) @name)])
  ]) @scope.class

(field_declaration name: (_) @name) @definition.field

; Items in a macro call, as in `cfg_rt! { pub fn spawn() {} }`.
([
  (source_file (macro_invocation (token_tree) @items))
  (source_file (expression_statement (macro_invocation (token_tree) @items)))
  (declaration_list (macro_invocation (token_tree) @items))
]
  (#match? @items "(?-u)\\b(fn|struct|enum|union|trait|mod|type|const|static|macro_rules)\\b"))
