"""The texts that benchmarks search, fetched once from Debian's packages."""

from __future__ import annotations

import gzip
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

# Outside any git repository: the Linux tree's .gitignore would hide all of it inside one.
CACHE = Path(os.environ.get("NEARMISS_BENCH_DIR", "~/.cache/nearmiss-bench")).expanduser()
# Benchmarks leave the user's own cache of nearmiss alone, and start without one.
os.environ["NEARMISS_CACHE_DIR"] = str(CACHE / "no-cache")
TEXT_BYTES = 40_000_000


def apt(*arguments: str) -> None:
    sudo = [] if os.geteuid() == 0 else ["sudo"]
    subprocess.run([*sudo, "apt-get", "-qq", *arguments], check=True)


def made_from(package: str, name: str, make: Callable[[Path, Path], object]) -> Path:
    """The cached `name`. The first time, `make` writes it from the unpacked package."""
    target = CACHE / name
    if not target.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        apt("update")
        with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
            folder = Path(scratch)
            subprocess.run(["apt-get", "-qq", "download", package], cwd=folder, check=True)
            subprocess.run(["dpkg-deb", "-x", next(folder.glob("*.deb")), folder / "root"], check=True)
            make(folder / "root", folder / name)
            shutil.move(folder / name, target)
    return target


def _cut_to_size(text: bytes) -> bytes:
    text *= -(-TEXT_BYTES // len(text))
    return text[: text.rindex(b"\n", 0, TEXT_BYTES) + 1]


def english() -> Path:
    """A dictionary of 40 MB, with `?` for each byte beyond ASCII so that every peer can read it."""

    def make(root: Path, target: Path) -> None:
        text = gzip.decompress((root / "usr/share/dictd/gcide.dict.dz").read_bytes())
        target.write_bytes(text.translate(bytes(range(128)) + b"?" * 128))

    return made_from("dict-gcide", "english.txt", make)


def russian() -> Path:
    """Sayings in UTF-8, repeated to 40 MB."""

    def make(root: Path, target: Path) -> None:
        files = sorted(path for path in (root / "usr/share/games/fortunes/ru").iterdir() if not path.is_symlink())
        text = "".join(path.read_text("utf-8", "ignore") for path in files if path.suffix != ".dat")
        target.write_bytes(_cut_to_size(text.replace("\0", "").encode()))

    return made_from("fortunes-ru", "russian.txt", make)


def dna() -> Path:
    """Bacterial genomes as FASTA, 40 MB."""

    def make(root: Path, target: Path) -> None:
        genomes = sorted(root.glob("**/references/*.fasta.gz"))
        target.write_bytes(_cut_to_size(b"".join(gzip.decompress(path.read_bytes()) for path in genomes)))

    return made_from("ragout-examples", "dna.txt", make)


def linux() -> Path:
    """The Linux 6.1 tree: 78,000 files, 1.3 GB."""

    def make(root: Path, target: Path) -> None:
        subprocess.run(["tar", "xf", root / "usr/src/linux-source-6.1.tar.xz", "-C", target.parent], check=True)

    return made_from("linux-source-6.1", "linux-source-6.1", make)
