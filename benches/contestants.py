"""How each program answers a query on one file with one thread. None means that it cannot."""

from __future__ import annotations

import functools
import subprocess
from collections.abc import Callable, Iterable
from pathlib import Path

import peers
from corpora import CACHE
from queries import Query
from timing import ENOUGH_SECONDS, Result, count_lines, median_seconds

Contestant = Callable[[Query, Path], Result | None]
PYTHON_PACKAGES = ("sassy-rs==0.3.0", "hyperscan==0.9.1", "fff-search==0.11.0", "matplotlib")
# A peer that takes longer than this is left out of its row.
TIMEOUT_SECONDS = 20


def _patterns(query: Query) -> list[str]:
    if len(query.patterns) == 1:
        return ["-e", query.patterns[0]]
    file = CACHE / "patterns.txt"
    file.write_text("\n".join(query.patterns) + "\n")
    return ["-f", str(file)]


def _command(name: str, flags: list[str], query: Query, file: Path) -> Result | None:
    try:
        return count_lines([name, "-c", *flags, *["-i"] * query.fold, *_patterns(query), file], TIMEOUT_SECONDS)
    except (RuntimeError, ValueError, subprocess.TimeoutExpired):
        return None


def nearmiss(query: Query, file: Path, flags: Iterable[str] = ("-j1",), enough: float = ENOUGH_SECONDS) -> Result:
    options = ["-c", "-i" if query.fold else "-s", "-k", str(query.k), "--costs", "swap=off", *flags]
    options += ["--weights", query.weights] if query.weights else []
    return count_lines([peers.nearmiss(), *options, *_patterns(query), file], enough=enough)


def nearmiss_avx2(query: Query, file: Path) -> Result | None:
    """A list would not go to the kernel at all."""
    if len(query.patterns) > 1:
        return None
    try:
        return nearmiss(query, file, ["-j1", "--engine", "kernel-avx2"])
    except RuntimeError:
        return None


def library(query: Query, file: Path, engine: str = "auto") -> Result | None:
    """Timed in memory and already compiled. Unlike the command with `-c`, it finds every span and cost."""
    if len(query.patterns) > 1 or query.weights:
        return None
    command = [peers.in_memory(), str(file), engine, str(query.k), str(query.fold).lower(), query.patterns[0]]
    seconds, lines = subprocess.check_output(command).split()
    return Result(float(seconds), int(lines))


def ripgrep_exact(query: Query, file: Path) -> Result | None:
    return _command(peers.ripgrep(), ["--no-config", "-j1"], query, file)


def ugrep(query: Query, file: Path) -> Result | None:
    fuzzy = [f"-Z{query.k}"] if query.k else []
    return None if query.weights else _command(peers.debian("ugrep"), ["-J1", *fuzzy], query, file)


def agrep(query: Query, file: Path) -> Result | None:
    """It reads bytes, and has a dialect of its own."""
    plain = query.is_literal and query.patterns[0].isascii() and not query.weights
    return _command(peers.debian("agrep"), [f"-{query.k}"], query, file) if plain else None


def tre_agrep(query: Query, file: Path) -> Result | None:
    served = len(query.patterns) == 1 and not query.weights
    return _command(peers.debian("tre-agrep"), [f"-{query.k}"], query, file) if served else None


@functools.lru_cache(maxsize=1)
def _in_memory(file: Path) -> bytes:
    return file.read_bytes()


def _lines_holding(text: bytes, ends: Iterable[int]) -> int:
    return len({text.rfind(b"\n", 0, end - 1) for end in ends})


def sassy(query: Query, file: Path) -> Result | None:
    """Timed in memory. It knows no lines, so it also finds matches that span them."""
    import sassy

    if not query.is_literal or query.fold or query.weights or not query.patterns[0].isascii():
        return None
    text, pattern = _in_memory(file), query.patterns[0].encode()
    searcher = sassy.Searcher("ascii", rc=False)
    seconds = median_seconds(lambda: searcher.search(pattern, text, query.k))
    return Result(seconds, _lines_holding(text, (match.text_end for match in searcher.search(pattern, text, query.k))))


def hyperscan(query: Query, file: Path) -> Result | None:
    """Timed in memory, already compiled, and with no callback, so that Python costs it nothing."""
    import hyperscan

    too_long_to_compile = query.k > 0 and len(query.patterns) > 100
    if query.weights or too_long_to_compile or not "".join(query.patterns).isascii():
        return None
    text, count = _in_memory(file), len(query.patterns)
    distance = hyperscan.ExpressionExt(flags=hyperscan.HS_EXT_FLAG_EDIT_DISTANCE, edit_distance=query.k)
    database = hyperscan.Database()
    try:
        database.compile(
            expressions=[pattern.encode() for pattern in query.patterns],
            flags=[hyperscan.HS_FLAG_CASELESS * query.fold] * count,
            ext=[distance] * count,
        )
    except hyperscan.error:
        return None
    seconds = median_seconds(lambda: database.scan(text))
    ends: list[int] = []
    database.scan(text, match_event_handler=lambda _id, _start, end, _flags, _context: ends.append(end))
    return Result(seconds, _lines_holding(text, ends))


ALL: dict[str, Contestant] = {
    "nearmiss": nearmiss,
    "avx2": nearmiss_avx2,
    "library": library,
    "library-avx2": functools.partial(library, engine="kernel-avx2"),
    "sassy": sassy,
    "hyperscan": hyperscan,
    "ugrep": ugrep,
    "agrep": agrep,
    "tre-agrep": tre_agrep,
    "rg-exact": ripgrep_exact,
}
