; A plain import. One that is exported, or takes a member, defines a name.
(program
  (_ (variable_declarator name: (identifier) @hidden value: (call_expression function: (identifier) @keyword)))
  (#eq? @keyword "require"))

; `a.send = function send() {}` defines one name.
([
  (assignment_expression left: (member_expression property: (_) @outer) right: (function_expression name: (_) @hidden))
  (pair key: (_) @outer value: (function_expression name: (_) @hidden))
  (variable_declarator name: (_) @outer value: [(function_expression name: (_) @hidden) (class name: (_) @hidden)])
]
  (#eq? @outer @hidden))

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

; What CommonJS exports, and the members that the top level gives to an object or a prototype.
(assignment_expression left: (member_expression property: (_) @name) right: (class !name) (#not-eq? @name "exports"))
  @definition.class
(assignment_expression
  left: (member_expression object: (_) @object property: (_) @name @global)
  right: [(object) (array) (string) (template_string) (number) (new_expression) (call_expression)]
  (#any-of? @object "exports" "module.exports")) @definition.variable
(assignment_expression
  left: (member_expression object: (identifier) @name property: (_) @prototype)
  right: (object)
  (#eq? @prototype "prototype")) @scope.class
(assignment_expression
  left: (member_expression object: (identifier) @container property: (_) @name @global)
  right: [(arrow_function) (function_expression)]
  (#not-any-of? @container "exports" "module")) @definition.function
(assignment_expression
  left: (member_expression object: (identifier) @container property: (_) @name @global)
  (#not-any-of? @container "exports" "module")
  (#not-eq? @name "prototype")) @definition.property
(assignment_expression
  left: (member_expression
    object: (member_expression object: (identifier) @container property: (_) @prototype)
    property: (_) @name @global)
  (#eq? @prototype "prototype")) @definition.property

; The keys of an object that the top level names or exports, or that a constructor keeps.
(pair key: (property_identifier) @name value: [(arrow_function) (function_expression)]) @definition.function
([
  (variable_declarator value: (object (pair key: (property_identifier) @name @global) @definition.property))
  (assignment_expression right: (object (pair key: (property_identifier) @name @global) @definition.property))
  (export_statement value: (object (pair key: (property_identifier) @name @global) @definition.property))
])
; A key in quotes, unless it is prose. `Language::phrases` relies on this form.
([
  (variable_declarator value: (object (pair key: (string) @name.quoted @global) @definition.property))
  (assignment_expression right: (object (pair key: (string) @name.quoted @global) @definition.property))
  (export_statement value: (object (pair key: (string) @name.quoted @global) @definition.property))
]
  (#match? @definition.property "^[\"'][^\"' \\\\]+[\"']:"))
(call_expression
  function: (member_expression) @keyword
  arguments: (arguments . (object (pair key: (property_identifier) @name @global) @definition.property))
  (#eq? @keyword "Object.freeze"))
(method_definition
  name: (property_identifier) @keyword
  body: (statement_block
    (expression_statement
      (assignment_expression
        left: (member_expression object: (this))
        right: [
          (object (pair key: (property_identifier) @name) @definition.property)
          (call_expression
            function: (member_expression) @freeze
            arguments: (arguments . (object (pair key: (property_identifier) @name) @definition.property)))
        ])))
  (#eq? @keyword "constructor")
  (#eq? @freeze "Object.freeze"))

(method_definition
  name: (property_identifier) @keyword
  body: (statement_block
    (expression_statement
      (assignment_expression
        left: (member_expression object: (this) property: (_) @name)
        right: (_) @value) @definition.field))
  (#eq? @keyword "constructor")
  (#not-match? @value "^(async |function\\b|\\([^()]*\\) =>|\\w+ =>|this\\.\\w+\\.bind\\()"))
; A function with a capital is a constructor by convention.
(function_declaration
  name: (identifier) @container
  body: (statement_block
    (expression_statement
      (assignment_expression
        left: (member_expression object: (this) property: (_) @name)
        right: (_) @value) @definition.field))
  (#match? @container "^[A-Z]")
  (#not-match? @value "^(async |function\\b|\\([^()]*\\) =>|\\w+ =>|this\\.\\w+\\.bind\\()"))

(call_expression
  function: [(identifier) @keyword (member_expression object: (identifier) @keyword)]
  arguments: (arguments . [(string) (template_string)] @name.quoted [(arrow_function) (function_expression)])
  (#any-of? @keyword "it" "test" "describe" "context" "suite")) @definition.test
