//! Fields, globals, tests, and definitions among macros.

use super::outline;

#[test]
fn c_has_fields_and_globals_but_no_locals() {
    let text = "struct dev { int a, *b[2]; int (*open)(void); void __iomem *base; u32 __pad; union { int c; }; } __packed;\n\
        static int count __read_mostly = 1;\nextern int total;\nvoid f(void) { int local; }\n";
    let expected = "struct dev, field dev.a, field dev.b, field dev.open, field dev.base, field dev.__pad, field \
        dev.c, variable count, variable total?, function f";
    assert_eq!(outline("a.c", text), expected);
}

#[test]
fn names_that_are_spelled_like_macros_are_kept() {
    let text = "static bool __wake(struct a *b)\n\t__releases(b->lock)\n{\n}\nvoid noinstr __enter(void);\n\
        typedef __u32 __bitwise __pair;\nBOOL\nOPEN(int a) {}\nint LIMIT;\nenum e {\n\tONE,\n\tTWO\n};\n";
    let expected = "function __wake, function __enter?, type __pair, function OPEN, variable LIMIT, enum e, \
        variant e.ONE, variant e.TWO";
    assert_eq!(outline("a.c", text), expected);
    assert_eq!(outline("a.cpp", "template <class _Tp>\n_Tp\n__beta(_Tp __x) {}"), "function __beta");
}

#[test]
fn a_define_is_found_anywhere_and_hides_nothing() {
    let text = "enum e {\n\tA,\n#define A A /* a\n#define NO */\n\tB\n};\n# define C(x) \\\nint no(void) { \\\r\n} \\\n\n\
        int d = {;\n#defined NO\n";
    assert_eq!(outline("a.c", text), "enum e, variant e.A, macro e.A, variant e.B, macro C, variable d");
}

#[test]
fn cpp_macros_hide_nothing_and_name_nothing() {
    let text = "class API Widget : public Base {\n  Q_OBJECT\n public:\n  void draw() const LOCKS_EXCLUDED(mu);\n\
        \x20 int size GUARDED_BY(mu);\n};\nBEGIN_NAMESPACE\nStatus Open() { MutexLock lock(mu); }\n\
        API Status Close();\nint Widget::count = 0;\nTEST(Suite, Name) {}\n";
    let expected = "class Widget, method Widget.draw?, field Widget.size, function Open, function Close?, variable \
        Widget.count, test Suite.Name";
    assert_eq!(outline("a.cpp", text), expected);
}

#[test]
fn rust_has_fields_and_the_items_in_macro_calls() {
    let text = "struct A { b: u8 }\ncfg_rt! { pub fn spawn() {} }\nimpl A { cfg_io! { cfg_net! { fn c() {} } } }\n\
        thread_local!(static D: u8 = 1);\nfn e() { quote! { fn no() {} } }\n";
    let expected = "struct A, field A.b, function spawn, method A.c, constant D, function e";
    assert_eq!(outline("a.rs", text), expected);
}

#[test]
fn go_has_fields() {
    let text = "package p\ntype A struct { b, C int; io.Reader }\n\
        func f() { cases := []struct{ name string }{} }\n";
    let expected = "struct A, field A.b, field A.C, function f";
    assert_eq!(outline("a.go", text), expected);
}

#[test]
fn python_has_fields_and_conditional_globals() {
    let text = "try:\n  A, b = 1, 2\nexcept E:\n  if x:\n    C = 3\nclass D:\n  e: int\n  def __init__(self):\n\
        \x20   self.e = self.f = local = 1\n    self.g = 2\n";
    let expected = "constant A, variable b, constant C, class D, field D.e, method D.__init__, field D.g";
    assert_eq!(outline("a.py", text), expected);
}

#[test]
fn scripts_have_fields_variables_and_tests() {
    let text = "const fs = require(\"fs\");\nlet a = 1;\nexport const { b, c: d } = e;\n\
        class F { g = 1; constructor() { this.h = 1; } }\n\
        function i() { const j = useCallback(() => {}); const k = l.map(() => {}); }\n\
        it(\"adds up\", () => {});\n";
    let expected = "variable a, constant b, constant d, class F, field F.g, constructor F.constructor?, field F.h, \
        function i, function i.j, test adds up";
    assert_eq!(outline("a.js", text), expected);
    let text = "interface A { b: string }\nclass C { d?: number; constructor(private e: E, f: { g: 1 }) {} }\n";
    let expected = "interface A, property A.b, class C, field C.d, constructor C.constructor?, field C.e";
    assert_eq!(outline("a.ts", text), expected);
}

#[test]
fn ruby_has_attributes() {
    let text = "class A\n  attr_reader :b, :c\nend\nit \"adds up\" do\nend\n";
    let expected = "class A, property A.b, property A.c, test adds up";
    assert_eq!(outline("a.rb", text), expected);
}

#[test]
fn php_has_defines_and_namespaces_without_braces() {
    let text = "<?php\nnamespace App\\Http;\ndefine('A', 1);\nclass B { public $c; }\nnamespace D;\n\
        function e() {}\n";
    let expected = "namespace App\\Http, constant App\\Http.A, class App\\Http.B, property B.c, namespace D, \
        function D.e";
    assert_eq!(outline("a.php", text), expected);
}

#[test]
fn c_sharp_has_fields_and_events() {
    let text = "namespace App;\nclass A {\n  int b;\n  event Action C;\n  void D() {\n    if (x) {}\n#if E\n\
        \x20   else if (y is Z z) {}\n#endif\n  }\n}\n";
    let expected = "namespace App, class App.A, field A.b, event A.C, method A.D";
    assert_eq!(outline("a.cs", text), expected);
}

#[test]
fn lua_has_tables_and_wrapped_functions() {
    let text = "local api = require \"api\"\nlocal Picker = {}\nM.f = wrap(function() local x = 1 end)\n\
        M.size = 1\n";
    let expected = "variable Picker, function M.f, field M.size";
    assert_eq!(outline("a.lua", text), expected);
}

#[test]
fn functions_in_constructors_and_fields_belong_to_the_class() {
    let text = "class A {\n  constructor() { this.b = function () {}; this.c = () => {}; }\n\
        \x20 d = { e() {}, f: () => {} };\n}\n";
    let expected = "class A, constructor A.constructor?, method A.b, method A.c, field A.d, method A.e, method A.f";
    for file in ["a.js", "a.ts"] {
        assert_eq!(outline(file, text), expected, "{file}");
    }
}

#[test]
fn only_a_plain_require_is_left_out() {
    let text = "const fs = require('fs');\nvar os = require('os');\nconst A = require('./a.json').version;\n\
        export const B = require('./b');\n";
    for file in ["a.js", "a.ts"] {
        assert_eq!(outline(file, text), "constant A, constant B", "{file}");
    }
}

#[test]
fn c_sharp_conditionals_hide_nothing_and_name_nothing() {
    let text = "namespace App;\ninterface I {\n  void A()\n#if X\n  {\n    if (x) return;\n    if (y) {}\n  }\n#else\n\
        \x20 ;\n#endif\n  bool B()\n#if X\n  => true\n#endif\n  ;\n}\n";
    assert_eq!(outline("a.cs", text), "namespace App, interface App.I, method I.A, method I.B");
    let text = "class A {\n#if X\n  int b;\n#elif Y\n#if Z\n  int c;\n#else\n  int d;\n#endif\n#else\n  void E() {}\n\
        #endif\n}\n";
    assert_eq!(outline("a.cs", text), "class A, field A.b, field A.c, field A.d, method A.E");
}

#[test]
fn capitals_may_be_a_field_or_a_type() {
    let text = "struct a {\n  __IO uint32_t CR1;\n  __I u8 SR[2];\n  REG uint8_t DR2;\n  BOOL done UNUSED;\n};\n";
    assert_eq!(outline("a.h", text), "struct a, field a.CR1, field a.SR, field a.DR2, field a.done");
    let text = "struct POINT origin{0,0};\nstruct RECT r{};\nstruct API Empty {};\nstruct API b{ int c; };\n";
    assert_eq!(outline("a.cpp", text), "variable origin, variable r, struct Empty, struct b, field b.c");
}

#[test]
fn cpp_attributes_may_follow_a_template_type_or_have_no_arguments() {
    let text = "class A {\n  std::set<B*> b GUARDED_BY(mu);\n  std::array<int, 2> c GUARDED_BY(mu);\n\
        \x20 void d() ACQUIRES() { e(); }\n  void f() const RELEASES();\n  std::set<int> ALL();\n};\n\
        template <class T> T MAX(T) {}\n";
    let expected = "class A, field A.b, field A.c, method A.d, method A.f?, method A.ALL?, function MAX";
    assert_eq!(outline("a.cpp", text), expected);
    let text = "class A {\n  explicit A(B* b) ACQUIRES(b) : c(b) {}\n  ~A() RELEASES() {}\n  decltype(c) GET();\n};\n";
    assert_eq!(outline("a.cpp", text), "class A, method A.A, method A.~A, method A.GET?");
}

#[test]
fn scripts_have_the_members_that_are_assigned_at_the_top_level() {
    let text = "res.send = function send() { res.local = 1; };\nfunction View() { this.a = 1; }\nView.B = class {};\n\
        View.c = { d: 1 };\nView.prototype.e = null;\nOld.prototype = { f: function f() {} };\n\
        exports.g = () => {};\nexports.View = View;\nmodule.exports = class H {};\n";
    let expected = "function res.send, function View, field View.a, class B, property View.c, property c.d, \
        property View.e, method Old.f, function g, class H";
    for file in ["a.js", "a.ts"] {
        assert_eq!(outline(file, text), expected, "{file}");
    }
}

#[test]
fn scripts_have_the_keys_of_lasting_objects_only() {
    let text = "const A = Object.freeze({ b: 1 });\nexport default { c: 1, d: () => {} };\nrun({ no: 1 });\n\
        class E {\n  constructor() { this.f = Object.freeze({ g: 1 }); this.h = { i: 1 }; this.j = a.b({ no: 1 }); }\n\
        \x20 k() { const local = { no: 1 }; }\n}\n";
    let expected = "constant A, property A.b, property c, function d, class E, constructor E.constructor?, \
        field E.f, property f.g, field E.h, property h.i, field E.j, method E.k";
    for file in ["a.js", "a.ts"] {
        assert_eq!(outline(file, text), expected, "{file}");
    }
    let text =
        "const A = { 'b-c': 1, \"d.e\": () => {}, 'Some prose': 1, '': 1 };\nfunction f() { g = { 'no': 1 }; }\n";
    assert_eq!(outline("a.js", text), "constant A, property A.b-c, property A.d.e, function f");
    let text = "const A = { b: 1 } as const;\nconst C = { d: 1 } satisfies E;\n";
    assert_eq!(outline("a.ts", text), "constant A, property A.b, constant C, property C.d");
}

#[test]
fn lua_has_wrapped_functions_in_bodies_but_no_other_locals() {
    let text = "function a()\n  local b = async.void(function() end)\n  local no = pcall(function() end)\n\
        \x20 run { c = vim.schedule_wrap(function() end) }\nend\n";
    assert_eq!(outline("a.lua", text), "function a, function a.b, function a.c");
}
