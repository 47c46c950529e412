"""The projects and the misspellings of the relevance benchmark, fetched once.

Each project is all the text that its package ships. The PyPI source archives have tests and docs, the Go and Rust
packages mostly tests, and the npm packages their compiled output. Nothing is built or installed, though pip asks
a source archive's build backend for its metadata.
"""

from __future__ import annotations

import functools
import shutil
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from corpora import CACHE, made_from
from server import files_of

FOLDER = CACHE / "relevance"
CODESPELL = "2.4.1"


@dataclass(frozen=True)
class Project:
    registry: Literal["pypi", "npm", "debian"]
    package: str
    version: str
    # The main one, by ctags' name.
    language: str
    # A glob for the project's root in the unpacked package.
    root: str = "*"


SETS = {
    "tuning": [
        Project("pypi", "scrapy", "2.11.2", "Python"),
        Project("debian", "golang-google-grpc-dev", "1.33.3-2", "Go", "usr/share/gocode/src/google.golang.org/grpc"),
        Project("debian", "librust-cargo-dev", "0.66.0-1", "Rust", "usr/share/cargo/registry/*"),
        Project("npm", "rxjs", "7.8.1", "TypeScript"),
    ],
    "report": [
        Project("pypi", "sphinx", "7.4.7", "Python"),
        Project("debian", "golang-golang-x-tools-dev", "1:0.5.0+ds-1", "Go", "usr/share/gocode/src/golang.org/x/tools"),
        Project("debian", "librust-tokio-dev", "1.24.2-1", "Rust", "usr/share/cargo/registry/*"),
        Project("npm", "zod", "3.25.76", "TypeScript"),
    ],
}


def pip_download(requirement: str, form: str, folder: Path) -> None:
    options = ["-q", "--disable-pip-version-check", "--no-deps", form, f"--dest={folder}"]
    subprocess.run([sys.executable, "-m", "pip", "download", *options, requirement], check=True)


def tree(project: Project) -> Path:
    """Without links and hidden and binary files, so that the server, ctags and the benchmark read the same text."""

    def copy_text(unpacked: Path, target: Path) -> None:
        (root,) = unpacked.glob(project.root)
        for path in files_of(root):
            relative, content = path.relative_to(root), path.read_bytes()
            if b"\0" not in content and not any(part.startswith(".") for part in relative.parts):
                (target / relative).parent.mkdir(parents=True, exist_ok=True)
                (target / relative).write_bytes(content)

    FOLDER.mkdir(parents=True, exist_ok=True)
    target = FOLDER / f"{project.package}-{project.version.rpartition(':')[2]}"
    if project.registry == "debian":
        return made_from(f"{project.package}={project.version}", str(target.relative_to(CACHE)), copy_text)
    if not target.exists():
        with tempfile.TemporaryDirectory(dir=FOLDER) as scratch:
            folder = Path(scratch)
            if project.registry == "pypi":
                pip_download(f"{project.package}=={project.version}", f"--no-binary={project.package}", folder)
            else:
                command = ["npm", "pack", "--loglevel=error", f"{project.package}@{project.version}"]
                subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=True)
            (archive,) = folder.iterdir()
            shutil.unpack_archive(archive, folder / "root")
            copy_text(folder / "root", folder / "text")
            (folder / "text").rename(target)
    return target


@functools.cache
def misspellings() -> dict[str, str]:
    """The entries of codespell's dictionary that are one lower-case word with one correction."""
    wheel = FOLDER / f"codespell-{CODESPELL}-py3-none-any.whl"
    if not wheel.exists():
        pip_download(f"codespell=={CODESPELL}", "--only-binary=:all:", FOLDER)
    with zipfile.ZipFile(wheel) as archive:
        lines = archive.read("codespell_lib/data/dictionary.txt").decode().splitlines()
    entries = (line.split("->") for line in lines if line.isascii() and line.islower())
    return {wrong: right for wrong, right in entries if wrong.isalpha() and right.isalpha()}
