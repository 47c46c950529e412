#!/usr/bin/env python3
"""Symbols of the Linux tree: extraction, and queries beside ripgrep's exact search of the same tree."""

from __future__ import annotations

import itertools
import random
import statistics
import subprocess
import sys
import time
from pathlib import Path

import corpora
import peers
from lsp_client import MIB, WORKER_IDLE_SECONDS, Client
from symbols_queries import FORMS, LOOSE_FORMS, PACKAGES, Name, cases
from timing import count_lines, header, row

QUERIES_PER_FORM = 10
# How many times as fast as ripgrep a query must be, at the median and at the 95th percentile.
TARGETS = (20, 5)


def sample(tree: Path) -> tuple[int, list[Name]]:
    """The number of symbols, and every 200th. The list is kept for each binary."""
    symbols = corpora.CACHE / "linux-symbols.txt"
    if not symbols.exists() or symbols.stat().st_mtime < Path(peers.nearmiss()).stat().st_mtime:
        with symbols.open("w") as output:
            subprocess.run([peers.nearmiss(), "--symbols", ""], cwd=tree, stdout=output, check=True)
    with symbols.open() as lines:
        chosen = (
            line.rstrip("\n").split(":", 2)[2].partition(" ")[2] for line in itertools.islice(lines, 0, None, 200)
        )
        names = [Name(name, container) for container, _, name in (it.rpartition(".") for it in chosen)]
    return symbols.read_bytes().count(b"\n"), names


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


def race(client: Client, tree: Path, names: list[Name]) -> tuple[float, float]:
    """How many times as fast as ripgrep's median the queries are, at their median and their 95th percentile."""
    rng, ours, theirs, paths = random.Random(1), list[float](), list[float](), list[float]()
    for form in FORMS + LOOSE_FORMS:
        chosen = cases(form, names, QUERIES_PER_FORM, rng)
        for query, _ in chosen:
            seconds, result = client.timed("nearmiss/symbols", {"query": query})
            assert result["complete"]
            ours.append(seconds)
            paths.append(client.timed("nearmiss/paths", {"query": query[:12]})[0])
        exact = count_lines([peers.ripgrep(), "-cF", chosen[0][1].name, tree])
        assert exact.lines, "ripgrep found nothing: is the tree inside a git repository?"
        theirs.append(exact.seconds)
    header("query", "queries", "median ms", "95th percentile", "slowest")
    for title, times in (("nearmiss/symbols", ours), ("ripgrep, exact", theirs), ("nearmiss/paths", paths)):
        figures = (statistics.median(times), tail(times), max(times))
        row([title, len(times), *(f"{seconds * 1000:,.1f}" for seconds in figures)])
    return statistics.median(theirs) / statistics.median(ours), statistics.median(theirs) / tail(ours)


def tail(times: list[float]) -> float:
    return sorted(times)[len(times) * 95 // 100]


def main() -> int:
    peers.with_python_packages(*PACKAGES)
    tree = corpora.linux()
    count, names = sample(tree)
    print(f"{count:,} symbols")
    with Client(tree) as client:
        extract(client)
        ratios = race(client, tree, names)
    print(f"\n{ratios[0]:.1f} times as fast as ripgrep at the median, and {ratios[1]:.1f} at the 95th percentile")
    return 0 if all(ratio >= target for ratio, target in zip(ratios, TARGETS, strict=True)) else 1


if __name__ == "__main__":
    sys.exit(main())
