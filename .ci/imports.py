#!/usr/bin/env python3
"""Checks that Rust imports point down the layers of docs/architecture.md, and that no files import each other.

Usage: .ci/imports.py [REPOSITORY]

An import is a `use`, or a path in code that starts with `crate`, `super`, `self` or the name of a known module. It
counts against the file that defines the item, so a re-export is not a dependency and cannot hide one. Tests are exempt.
"""

from __future__ import annotations

import graphlib
import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

# The segments of a path from the crate's root.
RustPath = tuple[str, ...]

# These tie the layers together, so they may import any.
ABOVE_LAYERS = {"lib.rs", "main.rs", "fuzzing.rs"}
LAYER_ROW = re.compile(r"^\| `src/(\w+)(?:\.rs)?` \|", re.MULTILINE)
COMMENT_OR_LITERAL = re.compile(
    r"""//[^\n]*|/\*.*?\*/|\b[bc]?r(\#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'""", re.DOTALL
)
TEST_ITEM = re.compile(r"#\[cfg\(test\)\]\s*(?:pub\S* )?(?:use [^;]*;|[^;{},]*,|[^;{}]*[;{])")
VISIBILITY = re.compile(r"\bpub\([^)]*\)")
USE = re.compile(r"\b(pub\s+)?use\s+([^;]+);")
PATH = re.compile(r"(?<![\w:])\w+(?:::\w+)+")


@dataclass
class Module:
    file: Path
    # Without comments, literals, tests and `use` declarations.
    code: str
    # Each imported name, and its path as written.
    names: dict[str, RustPath]
    # The paths of all private imports.
    imports: list[RustPath]


def without_tests(code: str) -> str:
    while item := TEST_ITEM.search(code):
        end, depth = item.end(), int(item[0].endswith("{"))
        while depth:
            depth += {"{": 1, "}": -1}.get(code[end], 0)
            end += 1
        code = code[: item.start()] + code[end:]
    return code


def flatten(tree: str) -> Iterator[tuple[str, RustPath]]:
    """The names and paths of a `use` tree, such as `a::{b, c::{self, d as e}}`."""
    prefixes: list[RustPath] = [()]
    for text, separator in re.findall(r"([^{},]*)([{},])", f"{tree},"):
        written, _, alias = text.strip().partition(" as ")
        path = prefixes[-1] + tuple(filter(None, written.split("::")))
        if separator == "{":
            prefixes.append(path)
        elif written:
            path = path[:-1] if path[-1] == "self" else path
            yield alias or path[-1], path
        if separator == "}":
            prefixes.pop()


def parse(file: Path) -> Module:
    code = without_tests(VISIBILITY.sub("pub", COMMENT_OR_LITERAL.sub(" ", file.read_text("utf-8"))))
    module = Module(file, USE.sub("", code), {}, [])
    for is_public, tree in USE.findall(code):
        for name, path in flatten(tree):
            module.names[name] = path
            if not is_public or re.search(rf"\b{re.escape(name)}\b(?!;)", module.code):
                module.imports.append(path)
    return module


def read_modules(source: Path) -> dict[RustPath, Module]:
    modules = {}
    for file in sorted(source.rglob("*.rs")):
        path = file.relative_to(source).with_suffix("").parts
        if "tests" not in path:
            modules[path[:-1] if path[-1] in ("mod", "lib") else path] = parse(file)
    return modules


def resolve(modules: Mapping[RustPath, Module], start: RustPath, path: RustPath) -> RustPath:
    """The module that defines `path` as written in `start`. For another crate's item, the module that imports it."""
    here = start
    for index, name in enumerate(path):
        imported = modules[here].names.get(name)
        if name == "crate":
            here = ()
        elif name == "super":
            here = here[:-1]
        elif (*here, name) in modules:
            here = (*here, name)
        elif imported and imported[0] != name:
            return resolve(modules, here, imported + path[index + 1 :])
        elif name != "self":
            break
    return here


def dependencies(modules: Mapping[RustPath, Module], start: RustPath) -> dict[RustPath, str]:
    """The other modules that `start` uses, each with one path that leads there."""
    module = modules[start]
    paths = module.imports + [tuple(path.split("::")) for path in PATH.findall(module.code)]
    found = {resolve(modules, start, path): "::".join(path) for path in paths}
    return {target: path for target, path in found.items() if target != start}


def errors(repository: Path) -> Iterator[str]:
    layers = LAYER_ROW.findall((repository / "docs/architecture.md").read_text("utf-8"))
    modules = read_modules(repository / "src")
    files = {path: module.file.relative_to(repository) for path, module in modules.items()}
    graph = {path: dependencies(modules, path) for path in modules if files[path].parts[1] not in ABOVE_LAYERS}

    for layer in sorted({path[0] for path in graph} ^ set(layers)):
        yield f"src/{layer} must be both in the tree and in the table of docs/architecture.md"
    for path, targets in graph.items():
        allowed = layers[layers.index(path[0]) :] if path[0] in layers else [*layers, path[0]]
        for target, written in targets.items():
            if not target or target[0] not in allowed:
                yield f"{files[path]} imports {written} from {files[target]}, which is not in a lower layer"

    while cycle := find_cycle(graph):
        steps = (f"  {files[user]} imports {graph[user][used]}" for user, used in cycle)
        yield "\n".join(["files import each other in a cycle:", *steps])
        user, used = cycle[0]
        del graph[user][used]


def find_cycle(graph: Mapping[RustPath, Mapping[RustPath, str]]) -> list[tuple[RustPath, RustPath]]:
    """The edges of some cycle, or none."""
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        nodes = error.args[1][::-1]
        return list(zip(nodes, nodes[1:], strict=False))
    return []


def main() -> int:
    found = list(errors(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parent.parent))
    for error in found:
        print(error, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
