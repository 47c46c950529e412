#!/usr/bin/env python3
"""Symbols of the Linux tree: extraction, recall against ctags, and queries beside `fzf --filter`.

Usage: benches/symbols_speed.py [recall] [queries]
"""

from __future__ import annotations

import itertools
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import corpora
import peers
from lsp_client import MIB, Client
from symbols_queries import FORMS, PACKAGES, Name, cases
from timing import header, row

QUERIES_PER_FORM = 10
FZF_QUERIES_PER_FORM = 1
SPEED_TARGET = 5
RECALL_TARGET = 0.95
# A little longer than an idle parser worker lives.
WORKER_IDLE_SECONDS = 12

# A file, a line and a name.
Tag = tuple[str, str, str]


def listing(tree: Path) -> tuple[Path, Path]:
    """Files with all symbols as the command line prints them, and with their names. They are kept for each binary."""
    symbols, names = corpora.CACHE / "linux-symbols.txt", corpora.CACHE / "linux-names.txt"
    if not names.exists() or names.stat().st_mtime < Path(peers.nearmiss()).stat().st_mtime:
        with symbols.open("w") as output:
            subprocess.run([peers.nearmiss(), "--symbols", ""], cwd=tree, stdout=output, check=True)
        with symbols.open() as lines:
            names.write_text("".join(f"{name.name}\n" for _, _, name in parse(lines)))
    return symbols, names


def parse(lines: Iterator[str]) -> Iterator[tuple[Tag, str, Name]]:
    for line in lines:
        path, number, rest = line.rstrip("\n").split(":", 2)
        kind, _, qualified = rest.partition(" ")
        container, _, name = qualified.rpartition(".")
        yield (path, number, name), kind, Name(name, container)


def recall(tree: Path, symbols: Path) -> float:
    """The lower of the two shares. An anonymous struct has no name to find."""
    with symbols.open() as lines:
        ours = {tag for tag, kind, _ in parse(lines) if kind in ("function", "method", "struct")}
    options = ["-R", "-f-", "--sort=no", "--excmd=number", "--links=no", "--extras=-{anonymous}"]
    command = [peers.debian("ctags"), *options, "--languages=C", "--langmap=C:.c.h", "--kinds-C=fs"]
    theirs: dict[str, set[Tag]] = {"f": set(), "s": set()}
    for line in subprocess.run(command, cwd=tree, capture_output=True, text=True, check=True).stdout.splitlines():
        name, path, number, kind, *_ = line.split("\t")
        theirs[kind].add((path, number.removesuffix(';"'), name))
    header("kind", "ctags finds", "of which nearmiss finds")
    shares = {kind: len(tags & ours) / len(tags) for kind, tags in theirs.items()}
    row(["functions", f"{len(theirs['f']):,}", f"{shares['f']:.1%}"])
    row(["structs", f"{len(theirs['s']):,}", f"{shares['s']:.1%}"])
    return min(shares.values())


def extract(client: Client) -> None:
    client.wait_until_ready()
    memory, cpu, start = client.memory(), client.cpu_seconds(), time.perf_counter()
    peak = memory
    while not client.request("nearmiss/symbols", {"query": "", "limit": 1})["complete"]:
        peak = max(peak, client.memory())
        time.sleep(1)
    seconds, cpu = time.perf_counter() - start, client.cpu_seconds() - cpu
    print(f"\nextraction, workers included: {seconds:.0f} s, {cpu:.0f} s of CPU")
    peak = max(peak, client.memory())
    time.sleep(WORKER_IDLE_SECONDS)
    print(f"memory: {(peak - memory) / MIB:,.0f} MiB at peak, {(client.memory() - memory) / MIB:,.0f} MiB kept")


def fzf_seconds(query: str, names_file: Path) -> float:
    start = time.perf_counter()
    with names_file.open() as names:
        subprocess.run([peers.debian("fzf"), "--filter", query], stdin=names, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def race(client: Client, symbols: Path, names_file: Path) -> float:
    """How many times faster nearmiss is at the median."""
    with symbols.open() as lines:
        sample = [name for _, _, name in parse(itertools.islice(lines, 0, None, 200))]
    rng, ours, theirs, paths = random.Random(1), list[float](), list[float](), list[float]()
    for form in FORMS:
        for index, (query, _) in enumerate(cases(form, sample, QUERIES_PER_FORM, rng)):
            seconds, result = client.timed("nearmiss/symbols", {"query": query})
            assert result["complete"]
            ours.append(seconds)
            paths.append(client.timed("nearmiss/paths", {"query": query[:12]})[0])
            if index < FZF_QUERIES_PER_FORM:
                theirs.append(fzf_seconds(query, names_file))
    header("query", "queries", "median ms", "95th percentile", "slowest")
    for title, times in (("nearmiss/symbols", ours), ("fzf --filter", theirs), ("nearmiss/paths", paths)):
        ordered = sorted(times)
        figures = (statistics.median(times), ordered[len(times) * 95 // 100], ordered[-1])
        row([title, len(times), *(f"{seconds * 1000:,.1f}" for seconds in figures)])
    return statistics.median(theirs) / statistics.median(ours)


def main() -> int:
    peers.with_python_packages(*PACKAGES)
    tree, parts = corpora.linux(), sys.argv[1:] or ["recall", "queries"]
    symbols, names = listing(tree)
    count = names.read_bytes().count(b"\n")
    print(f"{count:,} symbols")
    is_met = "recall" not in parts or recall(tree, symbols) >= RECALL_TARGET
    if "queries" in parts:
        with Client(tree) as client:
            extract(client)
            ratio = race(client, symbols, names)
        print(f"\n{ratio:.0f} times as fast as fzf")
        is_met &= ratio >= SPEED_TARGET
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
