"""The programs that benchmarks run, installed on first use."""

from __future__ import annotations

import functools
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from corpora import CACHE, apt

REPOSITORY = Path(__file__).resolve().parent.parent
DEBIAN_PACKAGES = {"agrep": "glimpse", "ctags": "universal-ctags"}


@functools.cache
def nearmiss() -> str:
    """The release binary of this checkout, or the one that NEARMISS names."""
    if chosen := os.environ.get("NEARMISS"):
        return chosen
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=REPOSITORY, check=True)
    return str(REPOSITORY / "target/release/nearmiss")


@functools.cache
def in_memory() -> str:
    """The driver in benches/in_memory.rs, or the one that NEARMISS_IN_MEMORY names."""
    if chosen := os.environ.get("NEARMISS_IN_MEMORY"):
        return chosen
    build = ["cargo", "build", "--release", "--no-default-features", "--bench", "in_memory", "--message-format=json"]
    messages = map(json.loads, subprocess.check_output([*build, "--quiet"], cwd=REPOSITORY).splitlines())
    return next(str(message["executable"]) for message in messages if message.get("executable"))


def ripgrep() -> str:
    binary = CACHE / "tools/bin/rg"
    if not binary.exists():
        subprocess.run(["cargo", "install", "--locked", "--root", CACHE / "tools", "ripgrep@15.2.0"], check=True)
    return str(binary)


@functools.cache
def frizbee() -> str:
    """The driver in benches/frizbee, which has the crate from crates.io."""
    manifest, target = REPOSITORY / "benches/frizbee/Cargo.toml", CACHE / "frizbee"
    options = ["--locked", "--release", "--quiet", "--manifest-path", str(manifest), "--target-dir", str(target)]
    subprocess.run(["cargo", "build", *options], check=True)
    return str(target / "release/frizbee-driver")


def debian(command: str) -> str:
    """A command from Debian's packages, such as ugrep, agrep, tre-agrep, fzf or ctags."""
    if not shutil.which(command):
        apt("update")
        apt("install", "-y", DEBIAN_PACKAGES.get(command, command))
    return command


def with_python_packages(*requirements: str) -> None:
    """Restarts this script in a virtual environment that has `requirements`, unless it runs there."""
    environment = CACHE / "venv"
    if Path(sys.prefix).resolve() == environment.resolve():
        return
    python = environment / "bin/python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
    subprocess.run([python, "-m", "pip", "install", "-q", "--disable-pip-version-check", *requirements], check=True)
    os.execv(python, [str(python), *sys.argv])
