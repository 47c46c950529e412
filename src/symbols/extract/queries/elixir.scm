(call target: (identifier) @keyword (arguments . (alias) @name) (#eq? @keyword "defmodule")) @definition.module
(call target: (identifier) @keyword (arguments . (alias) @name) (#eq? @keyword "defprotocol")) @definition.interface
(call target: (identifier) @keyword (arguments . (alias) @name) (#eq? @keyword "defimpl")) @scope.module

(call
  target: (identifier) @keyword
  (arguments
    . [
      (identifier) @name
      (call target: (identifier) @name)
      (binary_operator left: [(identifier) @name (call target: (identifier) @name)] operator: "when")
    ])
  (#any-of? @keyword "def" "defp" "defdelegate" "defn" "defnp")
  (#not-eq? @name "unquote")) @definition.function

(call
  target: (identifier) @keyword
  (arguments
    . [
      (identifier) @name
      (call target: (identifier) @name)
      (binary_operator left: (call target: (identifier) @name) operator: "when")
    ])
  (#any-of? @keyword "defmacro" "defmacrop" "defguard" "defguardp")
  (#not-eq? @name "unquote")) @definition.macro

(call
  target: (identifier) @keyword
  (arguments
    [
      (keywords (pair key: (keyword) @name.quoted @definition.field))
      (list [(atom) @name.quoted @definition.field (keywords (pair key: (keyword) @name.quoted @definition.field))])
    ])
  (#any-of? @keyword "defstruct" "defexception"))

(unary_operator
  operator: "@"
  operand: (call
    target: (identifier) @keyword
    (arguments (binary_operator left: [(identifier) @name (call target: (identifier) @name)] operator: "::")))
  (#any-of? @keyword "type" "typep" "opaque")) @definition.type

(call
  target: (identifier) @keyword
  (arguments . (string) @name.quoted)
  (#any-of? @keyword "test" "describe")) @definition.test
