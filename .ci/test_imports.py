#!/usr/bin/env python3
"""Tests imports.py on small trees, in which the layer `high` is above `low`."""

from __future__ import annotations

import tempfile
import unittest
from pathlib import Path

from imports import errors

TREE = {
    "lib.rs": "mod high; mod low; pub use high::High;",
    "high.rs": "use crate::low::A; pub struct High;",
    "low/mod.rs": "mod a; mod b; pub(crate) use self::a::A; struct Parent;",
    "low/a.rs": "use super::b::{self, B as Other}; pub struct A;",
    "low/b.rs": "pub struct B;",
}


def check(file: str, code: str) -> str:
    """The errors once `code` is added to `file`."""
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        (root / "src/low").mkdir(parents=True)
        (root / "docs").mkdir()
        (root / "docs/architecture.md").write_text("| `src/high.rs` | |\n| `src/low` | |\n")
        for name, text in {**TREE, file: f"{TREE.get(file, '')}\n{code}"}.items():
            (root / "src" / name).write_text(text)
        return "\n".join(errors(root))


class Imports(unittest.TestCase):
    def test_upward_imports_fail(self) -> None:
        for code in ("use crate::high::High;", "use crate::{High as H};", "fn f(_: super::super::high::High) {}"):
            self.assertIn("not in a lower layer", check("low/b.rs", code), code)

    def test_cycles_fail(self) -> None:
        for code in ("use super::a::A;", "use super::A;", "use super::a::*;", "fn f(_: crate::low::A) {}"):
            self.assertIn("cycle", check("low/b.rs", code), code)

    def test_an_undocumented_layer_fails(self) -> None:
        self.assertIn("src/new must be", check("new.rs", ""))

    def test_a_reexport_is_not_a_dependency(self) -> None:
        self.assertEqual(check("low/a.rs", "use super::Parent;"), "")

    def test_comments_strings_and_tests_are_exempt(self) -> None:
        for code in ("// crate::High", 'const S: &str = "crate::High";', "#[cfg(test)] mod tests { use crate::High; }"):
            self.assertEqual(check("low/b.rs", code), "", code)

    def test_code_after_a_test_item_is_checked(self) -> None:
        for item in ("use a::{b, c};", "fn f(a: u8, b: u8) { {} }", "mod tests;"):
            self.assertIn("not in a lower layer", check("low/b.rs", f"#[cfg(test)] {item} use crate::High;"), item)


if __name__ == "__main__":
    unittest.main()
