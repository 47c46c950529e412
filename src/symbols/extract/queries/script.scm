; A plain import. One that is exported, or takes a member, defines a name.
(program
  (_ (variable_declarator name: (identifier) @hidden value: (call_expression function: (identifier) @keyword)))
  (#eq? @keyword "require"))

(method_definition name: (property_identifier) @name (#eq? @name "constructor")) @declaration.constructor
(variable_declarator name: (identifier) @name value: [(arrow_function) (function_expression)]) @definition.function
(variable_declarator name: (identifier) @name value: (class)) @definition.class
(method_definition name: (private_property_identifier) @name) @definition.method
(class_body (_ (property_identifier) @name value: [(arrow_function) (function_expression)]) @definition.method)

(assignment_expression
  left: (member_expression
    object: (member_expression object: (identifier) @container property: (_) @prototype)
    property: (_) @name)
  right: [(arrow_function) (function_expression)]
  (#eq? @prototype "prototype")) @definition.method

; A call that returns a function like the one that it is given.
(variable_declarator
  name: (identifier) @name
  value: (call_expression
    function: [(identifier) @wrapper (member_expression property: (_) @wrapper)]
    arguments: (arguments . [(arrow_function) (function_expression)]))
  (#match? @wrapper "^(use\\w*(Callback|Event)\\w*|memo(ize)?|forwardRef|debounce|throttle|once|(wrap|with)\\w*)$"))
  @definition.function

(program (lexical_declaration "const" (variable_declarator name: (identifier) @name) @definition.constant))
(export_statement (lexical_declaration "const" (variable_declarator name: (identifier) @name) @definition.constant))
(program (_ (variable_declarator name: (identifier) @name) @definition.variable))
(export_statement (_ (variable_declarator name: (identifier) @name) @definition.variable))

[(statement_block) (arrow_function) (for_statement) (class_body)] @body
(variable_declarator
  name: (_
    [
      (identifier) @name
      (shorthand_property_identifier_pattern) @name
      (pair_pattern value: (identifier) @name)
      (object_assignment_pattern left: (shorthand_property_identifier_pattern) @name)
      (rest_pattern (identifier) @name)
    ] @global @definition.constant)
  value: (_) @value
  (#not-match? @value "^(require|await import)\\("))

; The keys of a top-level object, and what CommonJS exports.
(variable_declarator
  value: (object (pair key: (property_identifier) @name @global value: (_) @value) @definition.property)
  (#not-match? @value "^(async |function\\b|\\([^()]*\\)(:[^=]*)? =>|\\w+ =>)"))
(assignment_expression
  left: (member_expression object: (_) @object property: (_) @name @global)
  right: [(object) (array) (string) (template_string) (number) (new_expression) (call_expression)]
  (#any-of? @object "exports" "module.exports")) @definition.variable

(method_definition
  name: (property_identifier) @keyword
  body: (statement_block
    (expression_statement
      (assignment_expression
        left: (member_expression object: (this) property: (_) @name)
        right: (_) @value) @definition.field))
  (#eq? @keyword "constructor")
  (#not-match? @value "^(async |function\\b|\\([^()]*\\) =>|\\w+ =>|this\\.\\w+\\.bind\\()"))

(call_expression
  function: [(identifier) @keyword (member_expression object: (identifier) @keyword)]
  arguments: (arguments . [(string) (template_string)] @name.quoted [(arrow_function) (function_expression)])
  (#any-of? @keyword "it" "test" "describe" "context" "suite")) @definition.test
