#!/usr/bin/env python3
"""The cache on disk: starts, memory and searches on the Linux tree, beside ripgrep's exact search.

Usage: benches/cache.py [linux] [million-files] [ten-times]
"""

from __future__ import annotations

import contextlib
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import corpora
import peers
import server
from lsp_client import MIB, WORKER_IDLE_SECONDS, Client
from timing import count_lines, header, row
from tree import mistyped_identifiers

STARTS = 5
COMMANDS = 21
SYMBOL_QUERIES = ["spin_lcok_irqsave", "kmalloc_array", "tcp_sock.snd_cwnd", "drmModeCreate", "ext4 read inode"]


@contextlib.contextmanager
def empty_cache() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(dir=corpora.CACHE) as folder:
        os.environ["NEARMISS_CACHE_DIR"] = folder
        yield Path(folder)


def size_of(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def wait_until_stored(client: Client, with_symbols: bool) -> int:
    """Gives the most private memory that the server and its workers had meanwhile."""
    peak = 0
    while client.status()["cache"]["pending"] or (with_symbols and not symbols(client)):
        peak = max(peak, client.memory("RssAnon"))
        time.sleep(0.1)
    while client.status()["cache"]["pending"]:
        peak = max(peak, client.memory("RssAnon"))
        time.sleep(0.1)
    return max(peak, client.memory("RssAnon"))


def symbols(client: Client, query: str = "") -> bool:
    """Whether the answer is complete."""
    return bool(client.request("nearmiss/symbols", {"query": query, "limit": 20})["complete"])


def first_answer(tree: Path, pattern: str) -> float:
    with Client(tree, cache=True) as client:
        assert client.request("nearmiss/search", {"pattern": pattern, "limit": server.LIMIT})["hits"]
        return time.perf_counter() - client.started


def all_symbols(tree: Path, query: str) -> float:
    with Client(tree, cache=True) as client:
        while not symbols(client, query):
            time.sleep(0.01)
        return time.perf_counter() - client.started


def seconds_of(command: Sequence[str | Path]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def ripgrep_seconds(word: str, tree: Path) -> float:
    return count_lines([peers.ripgrep(), "-icF", word, tree]).seconds


def race_commands(tree: Path, pairs: Sequence[tuple[str, str]]) -> tuple[float, float]:
    """The medians of ripgrep's seconds for each word, and of our share of those for its typo."""
    theirs, shares = list[float](), list[float]()
    for meant, typed in pairs:
        theirs.append(ripgrep_seconds(meant, tree))
        shares.append(count_lines([peers.nearmiss(), "-c", typed, tree], enough=0.5).seconds / theirs[-1])
    return statistics.median(theirs), statistics.median(shares)


def proportional_bytes(client: Client) -> int:
    """Its resident memory, with each shared page divided among the processes that map it."""
    lines = client.proc_files("smaps_rollup")[0].splitlines()
    return sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) * 1024


def linux() -> bool:
    tree = corpora.linux()
    typos = server.typos(server.files_of(tree), server.IDENTIFIERS)
    patterns = [typo.typed for typo in typos]
    with empty_cache() as cache:
        with Client(tree, cache=True) as client:
            ready = client.wait_until_ready()
            first_peak, text = wait_until_stored(client, with_symbols=True), client.status()["bytes"]
            built = time.perf_counter() - client.started
            time.sleep(WORKER_IDLE_SECONDS)
            first_private = client.memory("RssAnon")
        os.sync()
        _, command = race_commands(tree, mistyped_identifiers(tree))
        ripgrep, harder = race_commands(tree, [(it.meant, it.typed) for it in typos[:COMMANDS]])
        command_symbols = statistics.median(
            seconds_of([peers.nearmiss(), "--symbols", query, "-m", "20", tree]) for query in SYMBOL_QUERIES
        )
        start = statistics.median(first_answer(tree, pattern) for pattern in patterns[:STARTS])
        start_symbols = statistics.median(all_symbols(tree, query) for query in SYMBOL_QUERIES)
        print(f"\n`rg -icF` takes {ripgrep * 1000:.0f} ms.")
        with Client(tree, cache=True) as client, Client(tree, cache=True) as second:
            for each in (client, second):
                wait_until_stored(each, with_symbols=True)
            header("queries", "count", "median", "95th percentile", "slowest", "text scanned", "hits")
            median, tail = server.report(client, "one typo", patterns, ripgrep, must_find=True)
            server.report(second, "the same in a second window", patterns, ripgrep, must_find=True)
            for query in SYMBOL_QUERIES:
                assert symbols(client, query) and symbols(second, query)
            private, alone = client.memory("RssAnon"), client.memory()
            together = proportional_bytes(client) + proportional_bytes(second)
        stored = size_of(cache)
    print(f"\nThe first start is ready after {ready:.1f} s, and has stored the symbols after {built:.0f} s.")
    print(f"With its mapped pages one window has {alone / MIB:,.0f} MiB, and two have {together / MIB:,.0f} MiB.")
    header("what", "measured", "target", "holds")
    timed = [
        ("second start: first complete answer", start, 1),
        ("second start: all symbols", start_symbols, 3),
        ("a search, median", median, 1 / 60),
        ("a search, 95th percentile", tail, 1 / 17),
        ("the command, names of functions", command * ripgrep, 0.5),
        ("the command, any identifier or word", harder * ripgrep, 0.5),
        ("`--symbols`", command_symbols, 1.5),
    ]
    sized = [
        ("private memory", private, 300 * MIB),
        ("private memory after the first start", first_private, 300 * MIB),
        ("its peak in the first start", first_peak, 2048 * MIB),
        ("the cache", stored, text),
    ]
    rows = [
        (name, f"{seconds * 1000:.1f} ms, {seconds / ripgrep:.3f} runs", f"{runs:.3g}", seconds <= runs * ripgrep)
        for name, seconds, runs in timed
    ] + [(name, f"{size / MIB:,.0f} MiB", f"{most / MIB:,.0f} MiB", size <= most) for name, size, most in sized]
    for *cells, holds in rows:
        row([*cells, "yes" if holds else "NO"])
    return all(holds for *_, holds in rows)


def growth(title: str, tree: Path, word: str) -> bool:
    """The starts of a larger tree, without symbols, and a search after an edit of its ignore file."""
    query = {"pattern": word[:-2] + word[-1] + word[-2], "limit": server.LIMIT}
    ripgrep = min(ripgrep_seconds(word, tree) for _ in range(2))
    with empty_cache() as cache:
        with Client(tree, cache=True) as client:
            expected = client.request("nearmiss/search", query)
            first = time.perf_counter() - client.started
            wait_until_stored(client, with_symbols=False)
            built, status = time.perf_counter() - client.started, client.status()
        os.sync()
        with Client(tree, cache=True) as client:
            assert client.request("nearmiss/search", query) == expected and expected["hits"]
            second = time.perf_counter() - client.started
            wait_until_stored(client, with_symbols=False)
            private = client.memory("RssAnon")
            search, _ = client.timed("nearmiss/search", {**query, "pattern": word[1] + word[0] + word[2:]})
            (tree / ".ignore").write_text("*.unused\n")
            edited, result = client.timed("nearmiss/search", query)
            assert result == expected
        stored = size_of(cache)
    times = {
        "ripgrep": ripgrep,
        "first start: first answer": first,
        "stored after": built,
        "second start: first answer": second,
        "a search": search,
        "after an edit of the ignore file": edited,
    }
    sizes = {"text": status["bytes"], "cache": stored, "private memory": private}
    header(title, "files", *times, *sizes)
    cells = [*(f"{it:.3g} s" for it in times.values()), *(f"{it / MIB:,.0f} MiB" for it in sizes.values())]
    row(["", f"{status['files']:,}", *cells])
    return bool(stored <= status["bytes"])


def million_files() -> bool:
    with tempfile.TemporaryDirectory(dir=corpora.CACHE) as scratch:
        for outer in range(10_000):
            folder = Path(scratch, f"package_{outer // 100}", f"module_{outer % 100}")
            folder.mkdir(parents=True)
            for inner in range(100):
                number = (outer * 100 + inner) * 2_654_435_761 % 2**32
                (folder / f"file_{inner}.txt").write_text(f"value_{number:08x} = compute({outer}, {inner})\n" * 8)
        return growth("a million files", Path(scratch), "value_9e3779b1")


def ten_times() -> bool:
    with tempfile.TemporaryDirectory(dir=corpora.CACHE) as scratch:
        for copy in range(10):
            shutil.copytree(corpora.linux(), Path(scratch, str(copy)), symlinks=True, copy_function=shutil.copyfile)
        return growth("ten copies of Linux", Path(scratch), "ext4_mb_generate_buddy")


def main() -> None:
    parts = {"linux": linux, "million-files": million_files, "ten-times": ten_times}
    outcomes = [parts[part]() for part in sys.argv[1:] or parts]
    sys.exit(not all(outcomes))


if __name__ == "__main__":
    main()
