(function_definition body: (_) @body)
(function_definition name: (_) @name) @definition.function

; `LANG=C sort` sets the variable for one command only.
(command (variable_assignment name: (_) @name @hidden))
(variable_assignment name: (variable_name) @name @global) @definition.variable
