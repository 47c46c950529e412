"""Gathers the licences of everything that is linked into the binary."""

from __future__ import annotations

import json
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).resolve().parent.parent
LICENCE_NAME = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)
MINGW_LICENCE = Path("/usr/share/doc/mingw-w64-common/copyright")
# Crates that ship no licence file and share that of another crate from their repository.
SHARES_LICENCE = {"alloc-stdlib": "alloc-no-stdlib"}

Package = dict[str, Any]


def run(*command: str) -> str:
    return subprocess.run(command, cwd=REPOSITORY, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def linked(target: str) -> list[Package]:
    tree = run("cargo", "tree", "--locked", "--target", target, "--edges=normal,no-proc-macro", "--prefix=none")
    used = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(run("cargo", "metadata", "--locked", "--format-version=1"))["packages"]
    return [it for it in packages if it["source"] and (it["name"], f"v{it['version']}") in used]


def licence_files(package: Package) -> Iterator[tuple[str, str]]:
    """Each one's name and text. Those below the top cover vendored code and data."""
    folder = Path(package["manifest_path"]).parent
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        if LICENCE_NAME.match(path.name) and path.is_file() and "node_modules" not in name.parts:
            yield name.as_posix(), path.read_text("utf-8", "replace")


def standard_text(package: Package, texts: Path) -> tuple[str, str]:
    """For a crate that only names its licence. It fails unless MIT is one of the choices."""
    if "MIT" not in re.split(r" OR |/", package["license"] or ""):
        raise SystemExit(f"{package['name']} ships no text of its licence, {package['license']}")
    holders = ", ".join(package["authors"]) or f"the authors of {package['name']}"
    text = (texts / "MIT.txt").read_text("utf-8")
    return "MIT", re.sub(r"(?m)^Copyright.*$", lambda _: f"Copyright (c) {holders}", text)


def write(folder: Path, target: str) -> None:
    rust = Path(run("rustc", "--print", "sysroot").strip(), "share/doc/rust")
    packages = linked(target)
    by_name = {package["name"]: package for package in packages}
    sections = []
    for package in packages:
        source = by_name[SHARES_LICENCE[package["name"]]] if package["name"] in SHARES_LICENCE else package
        for name, text in list(licence_files(source)) or [standard_text(package, rust / "licenses")]:
            sections.append(f"===== {package['name']} {package['version']} ({package['license']}): {name}\n\n{text}")
    folder.mkdir()
    (folder / "crates.txt").write_text("\n\n".join(sections), "utf-8")
    shutil.copy(rust / "COPYRIGHT-library.html", folder / "rust-std.html")
    if target.endswith("windows-gnu"):
        shutil.copy(MINGW_LICENCE, folder / "mingw-w64.txt")
