#!/usr/bin/env python3
"""Builds an archive and a .vsix for each platform, runs the packaged binary, and writes checksums.

Usage: scripts/release.py [PLATFORM...]

Without arguments it builds every platform that this machine can link. The files go to target/dist. It needs
Python 3.11 and Node 20, and on Linux what scripts/cross installs.
"""

from __future__ import annotations

import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

import notices
import smoke

REPOSITORY = Path(__file__).resolve().parent.parent
EXTENSION = REPOSITORY / "editors/vscode"
DIST = REPOSITORY / "target/dist"
# By VS Code's name for each.
TARGETS = {
    "linux-x64": "x86_64-unknown-linux-gnu",
    "linux-arm64": "aarch64-unknown-linux-gnu",
    "win32-x64": "x86_64-pc-windows-gnu",
    "darwin-arm64": "aarch64-apple-darwin",
    "darwin-x64": "x86_64-apple-darwin",
}
NEWEST_GLIBC = (2, 28)
GENERATED = {
    "man": "man/nearmiss.1",
    "complete-bash": "completions/nearmiss.bash",
    "complete-zsh": "completions/_nearmiss",
    "complete-fish": "completions/nearmiss.fish",
    "complete-powershell": "completions/_nearmiss.ps1",
}


def linkable() -> list[str]:
    return {
        ("Linux", "x86_64"): ["linux-x64", "linux-arm64", "win32-x64"],
        ("Darwin", "arm64"): ["darwin-arm64"],
        ("Darwin", "x86_64"): ["darwin-x64"],
    }.get((platform.system(), platform.machine()), [])


def build(target: str) -> Path:
    cargo = ["scripts/cross", target, "build"]
    if "darwin" in target:
        cargo = ["cargo", "build", "--locked", "--target", target, "--target-dir", "target/cross"]
    environment = {**os.environ, "CARGO_PROFILE_RELEASE_STRIP": "symbols"}
    subprocess.run([*cargo, "--release"], cwd=REPOSITORY, env=environment, check=True)
    return REPOSITORY / "target/cross" / target / "release" / ("nearmiss.exe" if "windows" in target else "nearmiss")


def runner(target: str) -> list[str]:
    return [] if "darwin" in target else [str(REPOSITORY / "scripts/emulate"), target]


def check_glibc(binary: Path) -> None:
    versions = re.findall(rb"GLIBC_(\d+)\.(\d+)", binary.read_bytes())
    needed = max((int(major), int(minor)) for major, minor in versions)
    if needed > NEWEST_GLIBC:
        sys.exit(f"{binary} needs glibc {needed[0]}.{needed[1]}, which is newer than VS Code does")


def fill(folder: Path, binary: Path, target: str) -> None:
    """Makes the folder that an archive holds."""
    folder.mkdir()
    for file in [binary, REPOSITORY / "README.md", *REPOSITORY.glob("LICENSE-*")]:
        shutil.copy(file, folder)
    shutil.copytree(REPOSITORY / "docs", folder / "docs")
    for kind, name in GENERATED.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(smoke.output([*runner(target), str(binary), "--generate", kind]), "utf-8")
    notices.write(folder / "licenses", target)


def pack_archive(folder: Path, target: str) -> Path:
    kind = "zip" if "windows" in target else "gztar"
    return Path(shutil.make_archive(str(DIST / folder.name), kind, folder.parent, folder.name))


def pack_extension(folder: Path, binary: Path, name: str) -> Path:
    environment = {**os.environ, "NEARMISS": str(binary), "NEARMISS_NOTICES": str(folder / "licenses")}
    subprocess.run(["node", "scripts/package.mjs", name], cwd=EXTENSION, env=environment, check=True)
    packed = Path(shutil.move(EXTENSION / f"nearmiss-{name}.vsix", DIST / f"{folder.name}.vsix"))
    with zipfile.ZipFile(packed) as contents:
        if contents.read(f"extension/dist/{binary.name}") != binary.read_bytes():
            sys.exit(f"{packed} holds another server than {binary}")
    return packed


def release(name: str, version: str) -> list[Path]:
    target = TARGETS[name]
    binary = build(target)
    if "linux" in target:
        check_glibc(binary)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, f"nearmiss-{version}-{name}")
        fill(folder, binary, target)
        archive = pack_archive(folder, target)
        smoke.check_archive(archive, runner(target))
        return [archive, pack_extension(folder, binary, name)]


def main() -> None:
    names = sys.argv[1:] or linkable()
    if not names or not set(names) <= set(linkable()):
        sys.exit(f"This machine can link: {', '.join(linkable()) or 'no release; use x86-64 Linux or macOS'}.")
    version = tomllib.loads((REPOSITORY / "Cargo.toml").read_text("utf-8"))["package"]["version"]
    DIST.mkdir(parents=True, exist_ok=True)
    subprocess.run(["npm", "ci", "--loglevel=error"], cwd=EXTENSION, check=True)
    for name in names:
        for file in release(name, version):
            line = f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n"
            Path(f"{file}.sha256").write_text(line, "utf-8")
            print(f"{file.relative_to(REPOSITORY)}: {file.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
