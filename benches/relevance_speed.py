#!/usr/bin/env python3
"""What ordering by relevance costs on the Linux tree, beside the default order and ripgrep's exact search.

Usage: benches/relevance_speed.py [FOLDER]

The mistyped identifiers are those of server.py. FOLDER, which needs C files, replaces the tree for a quick
try; the targets are for the whole tree only.
"""

from __future__ import annotations

import argparse
import random
import statistics
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import corpora
import peers
from lsp_client import Client, Json
from relevance import RELEVANCE
from server import IDENTIFIERS, LIMIT, RIPGREP_RUNS, Typo, files_of, percentile, typos
from timing import count_lines, header, row

RECENT_FILES = 10
COMMON_RUNS = 5
COMMON = [
    Typo("struct", "struct"),
    Typo("return", "return"),
    Typo("static", "static"),
    Typo("return", "retrun"),
    Typo("struct", "strcut"),
]
# How many times as fast as ripgrep, at each percentile.
TARGETS = {50: 50, 95: 15}
METHOD_NOT_FOUND = -32601

# A method, and its parameters other than the pattern.
Request = tuple[str, Json]


def ripgrep_seconds(words: Sequence[str], tree: Path) -> float:
    """The median. The first word only warms the page cache."""
    results = [count_lines([peers.ripgrep(), "-icF", word, tree]) for word in words]
    assert all(result.lines for result in results), "ripgrep found nothing: is the tree inside a git repository?"
    return statistics.median(result.seconds for result in results[1:])


def has_spellings(client: Client) -> bool:
    response = client.response(client.send("nearmiss/spellings", {"pattern": "struct", "scope": "open"}))
    return bool(response.get("error", {}).get("code") != METHOD_NOT_FOUND)


def measure(client: Client, requests: Mapping[str, Request], patterns: Sequence[str]) -> dict[str, list[float]]:
    """The requests take turns, so that a change in the machine's load affects them all.

    Each goes first as often as the others, as that one finds the processor's caches cold.
    """
    names = list(requests)
    times: dict[str, list[float]] = {name: [] for name in names}
    for index, pattern in enumerate(patterns):
        first = index % len(names)
        for name in names[first:] + names[:first]:
            method, params = requests[name]
            seconds, result = client.timed(method, {"pattern": pattern, **params})
            assert (result.get("hits") or result.get("spellings")) and not result.get("skipped"), (name, pattern)
            times[name].append(seconds)
    return times


def cell(seconds: float, ripgrep: float) -> str:
    return f"{seconds * 1000:.1f} ms, {ripgrep / seconds:.1f}x"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path)
    folder = parser.parse_args().folder
    tree = (folder or corpora.linux()).resolve()
    files = files_of(tree)
    sources = [path.as_uri() for path in files if path.suffix in (".c", ".h")]
    if len(sources) <= RECENT_FILES:
        parser.error(f"{tree} needs more than {RECENT_FILES} C files")
    near, *recent = random.Random(3).sample(sources, 1 + RECENT_FILES)
    context = {"near": near, "recent": recent}
    sample = typos(files, IDENTIFIERS)
    ripgrep = ripgrep_seconds([typo.meant for typo in sample[: RIPGREP_RUNS + 1]], tree)
    common = {word: ripgrep_seconds([word] * (1 + COMMON_RUNS), tree) for word in {typo.meant for typo in COMMON}}

    with Client(tree) as client:
        client.wait_until_ready()
        requests: dict[str, Request] = {
            "default order": ("nearmiss/search", {"limit": LIMIT}),
            "relevance": ("nearmiss/search", {"limit": LIMIT, **RELEVANCE, **context}),
        }
        if has_spellings(client):
            # Without `closest`, as an editor lists the other spellings too.
            requests["spellings"] = ("nearmiss/spellings", context)
        else:
            print("This server has no nearmiss/spellings, and may ignore the options for relevance.")

        print(f"\n## {len(sample)} mistyped identifiers\n\n`rg -icF` takes {ripgrep * 1000:.0f} ms.")
        times = measure(client, requests, [typo.typed for typo in sample])
        header("request", "median", "95th percentile", "slowest")
        for name, seconds in times.items():
            row([name, *(cell(mark, ripgrep) for mark in [*(percentile(seconds, p) for p in TARGETS), max(seconds)])])

        print(f"\n## Very common words\n\nMedians of {COMMON_RUNS} runs. ripgrep gets the right spelling.")
        header("typed", "`rg -icF`", *requests)
        for typo in COMMON:
            runs, exact = measure(client, requests, [typo.typed] * COMMON_RUNS), common[typo.meant]
            row([typo.typed, f"{exact * 1000:.0f} ms", *(cell(statistics.median(run), exact) for run in runs.values())])

    if not folder:
        ratios = {percent: ripgrep / percentile(times["relevance"], percent) for percent in TARGETS}
        header("percentile", "target", "by relevance", "holds")
        for percent, target in TARGETS.items():
            row([percent, f"{target}x", f"{ratios[percent]:.1f}x", "yes" if ratios[percent] >= target else "NO"])
        sys.exit(any(ratios[percent] < target for percent, target in TARGETS.items()))


if __name__ == "__main__":
    main()
