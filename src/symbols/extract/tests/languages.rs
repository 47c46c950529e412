//! The languages that have a reader or only queries of our own, and how a language is chosen.

use super::{Language, outline};

#[test]
fn kotlin() {
    let text = "const val A = 1\ninterface B\nenum class C { D }\nclass E(val f: Int, g: Int) {\n  var h = 1\n\
        \x20 fun `i j`() {\n    val local = 1\n  }\n}\nobject K\ntypealias L = Int\nfun Int.m() {}\n";
    let expected = "constant A, interface B, enum C, variant C.D, class E, property E.f, field E.h, method E.i j, \
        class K, type L, function m";
    assert_eq!(outline("a.kt", text), expected);
}

#[test]
fn swift() {
    let text = "let a = 1\nprotocol B { func c() }\nstruct D {\n  var e: Int\n  init() { let local = 1 }\n}\n\
        enum F { case g, h }\nextension D { func i() -> Int {} }\nclass J {}\ntypealias K = Int\n";
    let expected = "variable a, interface B, method B.c?, struct D, field D.e, constructor D.init?, enum F, variant \
        F.g, variant F.h, method D.i, class J, type K";
    assert_eq!(outline("a.swift", text), expected);
}

#[test]
fn scala() {
    let text = "trait A { def b: Int }\ncase class C(d: Int)\nobject E {\n  val f = 1\n\
        \x20 def g() = { val local = 1 }\n  type H = Int\n}\nenum I { case J }\n";
    let expected = "interface A, method A.b?, class C, field C.d, class E, field E.f, method E.g, type E.H, enum I, \
        variant I.J";
    assert_eq!(outline("a.scala", text), expected);
}

#[test]
fn dart() {
    let text = "const a = 1;\nclass B {\n  int c = 1;\n  B.named();\n  int get d => 1;\n\
        \x20 void e() { var f = 1, g = 2; }\n}\nenum H { i }\nmixin J {}\nvoid main() {}\n";
    let expected = "constant a, class B, field B.c, constructor B.named?, property B.d, method B.e, enum H, variant \
        H.i, interface J, function main";
    assert_eq!(outline("a.dart", text), expected);
}

#[test]
fn zig() {
    let text = "const std = @import(\"std\");\npub const A = struct {\n  b: u8,\n\
        \x20 fn c() void { const local = 1; }\n};\nconst D = enum { e };\nconst f = 1;\nvar g: u8 = 1;\n\
        test \"adds up\" {}\n";
    let expected = "struct A, field A.b, method A.c, enum D, variant D.e, constant f, variable g, test adds up";
    assert_eq!(outline("a.zig", text), expected);
}

#[test]
fn elixir() {
    let text = "defmodule A.B do\n  defstruct [:c, d: 1]\n  @type t :: map\n  def e(1), do: 1\n\
        \x20 def e(x) when x > 1, do: x\n  defmacro f(x), do: x\n  test \"adds up\" do\n  end\nend\n";
    let expected = "module A.B, field A.B.c, field A.B.d, type A.B.t, function A.B.e, macro A.B.f, test A.B.adds up";
    assert_eq!(outline("a.ex", text), expected);
    assert_eq!(outline("a.ex", "defmodule A do\n  defmodule B.C.D do\n  end\nend\n"), "module A, module B.C.D");
}

#[test]
fn shell() {
    let text = "A=1\nA=2\nexport B=1\nLANG=C sort\nc-d() { local e=1; }\nfunction f { :; }\ncat <<END\nno() {\n\
        END\n";
    let expected = "variable A, variable B, function c-d, function f";
    assert_eq!(outline("a.sh", text), expected);
}

#[test]
fn sql() {
    let text = "-- CREATE TABLE no\n\
        CREATE TABLE IF NOT EXISTS app.\"users\" (id int, `name` char(9), size numeric(1, 2), PRIMARY KEY (id));\n\
        create or replace function [dbo].[add]() returns int;\n\
        CREATE UNIQUE INDEX by_name ON users (name);\nCREATE INDEX ON users (id);\n";
    let expected = "struct app.users, field users.id, field users.name, field users.size, function dbo.add, key \
        by_name";
    assert_eq!(outline("a.sql", text), expected);
}

#[test]
fn protobuf() {
    let text = "syntax = \"proto3\";\nmessage A {\n  option x = 1;\n  map<string, B> b = 1 [y = 2];\n\
        \x20 oneof c { int32 d = 2; }\n  enum E { F = 0; }\n}\nservice G { rpc H(A) returns (A) {} }\n";
    let expected = "struct A, field A.b, field A.c, field A.d, enum A.E, variant E.F, interface G, method G.H";
    assert_eq!(outline("a.proto", text), expected);
}

#[test]
fn style_sheets() {
    let text = "$gap: 1px;\n:root { --main-color: #fff; }\n/* .no {} */\n.nav-bar > a.on, #top { margin: .5em; }\n\
        .nav-bar:hover {}\n@mixin row {}\n@keyframes spin { 0.5% {} }\n";
    let expected = "variable $gap, variable --main-color, selector .nav-bar, selector .on, selector #top, function \
        row, constant spin";
    assert_eq!(outline("a.scss", text), expected);
}

#[test]
fn data_files() {
    let text = "# no: 1\nname: a\n\"on\": x\njobs:\n  inner: 1\n- item: 1\nhttp://x\n";
    let expected = "key name, key on, key jobs";
    assert_eq!(outline("a.yml", text), expected);
    let text = "a = \"\"\"\n[no]\n\"\"\"\nb = [\n  [\"no\"],\n]\n[tool.ruff] # c\nd = 1\n[[bin]]\n";
    let expected = "key a, key b, key tool.ruff, key bin";
    assert_eq!(outline("a.toml", text), expected);
}

#[test]
fn components() {
    let text = "<p>function no() {}</p>\n<!-- <script>let no</script> -->\n\
        <script lang=\"ts\" generic=\"T extends A<B>\">\nlet é: number = 1;\nfunction b() {}\n</script>\n";
    let expected = "variable é, function b";
    assert_eq!(outline("a.vue", text), expected);
}

#[test]
fn other_languages_by_their_keywords() {
    let text = "package A::B;\n# sub no\nsub c {\nfor my $no(@d) {}\n}\n";
    let expected = "module B, function c";
    assert_eq!(outline("a.pl", text), expected);
    let text = "struct A\nend\nfunction b!(x)\nend\n";
    let expected = "struct A, function b!";
    assert_eq!(outline("a.jl", text), expected);
    let text = "data A = A\nb :: Int\nb = 1\n";
    let expected = "type A, function b";
    assert_eq!(outline("a.hs", text), expected);
    let text = "(defn- a-b [x])\n";
    let expected = "function a-b";
    assert_eq!(outline("a.clj", text), expected);
    let text = "a.b <- function(x) x\n";
    let expected = "function a.b";
    assert_eq!(outline("a.R", text), expected);
    let text = "a(1) -> 1;\na(X) -> X.\n";
    let expected = "function a";
    assert_eq!(outline("a.erl", text), expected);
}

#[test]
fn names_and_first_lines_tell_the_language() {
    let of_path = |path: &str| Language::of_path(path.as_ref()).map(Language::id);
    assert_eq!(
        ["a/Rakefile", "a.INL", "a.svelte", "node", "a.txt"].map(of_path),
        [Some("ruby"), Some("cpp"), Some("vue"), None, None]
    );
    for (line, id) in [
        ("#!/usr/bin/python3.11 -u\r\n", Some("python")),
        ("#! /usr/bin/env -S A=1 node", Some("javascript")),
        ("#!/bin/sh", Some("shellscript")),
        ("#!/usr/bin/perl", Some("other")),
        ("#![no_std]", None),
        ("#!", None),
    ] {
        assert_eq!(Language::of_text("a".as_ref(), line).map(Language::id), id, "{line}");
    }
}

#[test]
fn a_text_with_an_unknown_extension_is_read_if_it_looks_like_code() {
    let is_read = |path: &str, text: &str| Language::of_text(path.as_ref(), text).is_some();
    for code in [
        "pub fn area(r: Real) -> Real",
        "proc area (r) {",
        "class Shape\r\n{",
        "class Circle extends Shape",
        "struct Shape:\r\n",
        "Function Area(r)",
        "(defn area [r])",
        "real area(real r) {",
        "real area(real r)\r\n{\r\n",
    ] {
        assert!(is_read("a.xyz", code), "{code}");
        assert!(!["a.TXT", "a.json", "a.1", "a"].iter().any(|path| is_read(path, code)), "{code}");
    }
    for data in
        ["eval instant at 50m rate(x[50m])\n  {} 3\n", "eval rate(x)\n  {job=1} 3\n", "we have class tomorrow:\n"]
    {
        assert!(!is_read("a.xyz", data), "{data}");
    }
    let prose = "class action suits\nthe type of\nmodule names (see below) are\nfunction calls: slow\nrecord it.\n";
    assert!(!is_read("a.xyz", prose));
}
