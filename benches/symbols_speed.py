#!/usr/bin/env python3
"""Symbols of the Linux tree: extraction, recall against ctags, and queries beside `fzf --filter`.

Usage: benches/symbols_speed.py [FOLDER]    (a folder of the tree, such as fs, for a quick run)
"""

from __future__ import annotations

import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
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

# A file, a line and a name.
Tag = tuple[str, str, str]


def list_symbols(tree: Path, names_file: Path) -> tuple[set[Tag], list[Name], int]:
    """Writes every name to a file. Gives the functions and structs, a sample of names, and their number."""
    tags: set[Tag] = set()
    sample: list[Name] = []
    command = [peers.nearmiss(), "--symbols", ""]
    with subprocess.Popen(command, cwd=tree, stdout=subprocess.PIPE, text=True) as run, names_file.open("w") as names:
        assert run.stdout
        count = 0
        for count, line in enumerate(run.stdout, 1):
            path, number, rest = line.rstrip("\n").split(":", 2)
            kind, _, qualified = rest.partition(" ")
            container, _, name = qualified.rpartition(".")
            names.write(name + "\n")
            if kind in ("function", "method", "struct"):
                tags.add((path, number, name))
            if count % 50 == 0:
                sample.append(Name(name, container))
    return tags, sample, count


def recall(tree: Path, ours: set[Tag]) -> float:
    """The lower of the two shares. An anonymous struct has no name to find."""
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
    while not client.request("nearmiss/symbols", {"query": "", "limit": 1})["complete"]:
        time.sleep(1)
    seconds, cpu = time.perf_counter() - start, client.cpu_seconds() - cpu
    print(f"\nextraction: {seconds:.0f} s, {cpu:.0f} s of CPU, {(client.memory() - memory) / MIB:,.0f} MiB")


def fzf_seconds(query: str, names_file: Path) -> float:
    start = time.perf_counter()
    with names_file.open() as names:
        subprocess.run([peers.debian("fzf"), "--filter", query], stdin=names, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def race(client: Client, sample: Sequence[Name], names_file: Path) -> float:
    """How many times faster nearmiss is at the median."""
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
    tree = corpora.linux().joinpath(*sys.argv[1:])
    with tempfile.NamedTemporaryFile() as scratch:
        tags, sample, count = list_symbols(tree, Path(scratch.name))
        print(f"{count:,} symbols")
        share = recall(tree, tags)
        with Client(tree) as client:
            extract(client)
            ratio = race(client, sample, Path(scratch.name))
    print(f"\n{ratio:.0f} times as fast as fzf")
    return 0 if ratio >= SPEED_TARGET and share >= RECALL_TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
