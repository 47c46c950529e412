#!/usr/bin/env python3
"""Typo search of the Linux tree through the language server, beside ripgrep's exact search.

Usage: benches/server.py [whole] [small-budget] [tenth]
"""

from __future__ import annotations

import functools
import os
import random
import re
import shutil
import statistics
import string
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import corpora
import peers
from lsp_client import MIB, Client, Json
from timing import count_lines, header, row

LIMIT = 200
IDENTIFIERS = 200
TYPED = 40
RIPGREP_RUNS = 7
SENTENCES = 21
SENTENCE = re.compile(r"\b[A-Z][a-z ,]{57}")
IDENTIFIER = re.compile(r"\b[A-Za-z_]\w{6,24}\b", re.ASCII)


@dataclass(frozen=True)
class Typo:
    meant: str
    typed: str


def files_of(tree: Path) -> list[Path]:
    entries = (Path(folder, name) for folder, _, names in os.walk(tree) for name in names)
    return sorted(path for path in entries if not path.is_symlink())


def mistype(word: str, rng: random.Random) -> str:
    at, letter = rng.randrange(len(word) - 1), rng.choice(string.ascii_lowercase)
    letter = letter.upper() if word.isupper() else letter
    before, after = word[:at], word[at + 2 :]
    first, second = word[at], word[at + 1]
    return before + rng.choice([letter + first + second, second, letter + second, second + first]) + after


def typos(files: Sequence[Path], count: int) -> list[Typo]:
    """Each is a random one of the distinct identifiers of a random C file, with one random edit."""
    rng, sources = random.Random(1), [path for path in files if path.suffix in (".c", ".h")]
    chosen: dict[str, Typo] = {}
    while len(chosen) < count:
        if names := sorted(set(IDENTIFIER.findall(rng.choice(sources).read_text("latin-1")))):
            meant = rng.choice(names)
            if (typed := mistype(meant, rng)) != meant:
                chosen.setdefault(meant.lower(), Typo(meant, typed))
    return list(chosen.values())


def sentences(files: Sequence[Path]) -> list[str]:
    """The starts of sentences in random files, each of 58 characters with four random edits."""
    rng, chosen = random.Random(1), list[str]()
    while len(chosen) < SENTENCES:
        if found := SENTENCE.findall(rng.choice(files).read_text("latin-1")):
            chosen.append(functools.reduce(lambda text, _: mistype(text, rng), range(4), rng.choice(found)))
    return chosen


def as_regex(typo: Typo, rng: random.Random) -> str:
    word, middle = typo.typed, len(typo.typed) // 2
    forms = [
        rf"\b{word}\b",
        rf"{word}\s*[(=;]",
        rf"{word}(_\w+)?",
        rf"{word[:middle]}\w*{word[middle:]}",
        rf"{word[:middle]}[a-z_]{word[middle + 1 :]}",
        rf"(struct|enum|static|return) .*{word}",
        rf"{word}|{mistype(word[::-1], rng)}",
    ]
    return rng.choice(forms)


def percentile(times: Sequence[float], percent: int) -> float:
    return statistics.quantiles(times, n=100, method="inclusive")[percent - 1]


def report(
    client: Client, name: str, patterns: Sequence[str], ripgrep: float, must_find: bool = False, **options: Json
) -> list[float]:
    """Prints a row, and gives the seconds at the median and at the 95th percentile."""
    before, times, hits = client.status(), [], 0
    for pattern in patterns:
        seconds, result = client.timed("nearmiss/search", {"pattern": pattern, "limit": LIMIT, **options})
        assert not result["skipped"] and (result["hits"] or not must_find), (pattern, result)
        times.append(seconds)
        hits += len(result["hits"])
    share = (client.status()["bytesScanned"] - before["bytesScanned"]) / before["bytes"] / len(patterns)
    marks = [percentile(times, 50), percentile(times, 95)]
    cells = [f"{mark * 1000:.1f} ms, {ripgrep / mark:.1f}x" for mark in marks]
    row([name, len(patterns), *cells, f"{max(times) * 1000:.0f} ms", f"{share:.1%}", f"{hits / len(patterns):.0f}"])
    return marks


def burst(client: Client, patterns: Sequence[str]) -> float:
    """Sends a query each millisecond, cancelling the last. Gives the seconds from the last one to all answers."""
    requests: list[int] = []
    for pattern in patterns:
        time.sleep(0.001)
        if requests:
            client.notify("$/cancelRequest", {"id": requests[-1]})
        requests.append(client.send("nearmiss/search", {"pattern": pattern, "limit": 1}))
    start = time.perf_counter()
    assert [client.response(request) for request in requests][-1]["result"]
    return time.perf_counter() - start


@dataclass(frozen=True)
class Run:
    """In bytes and seconds."""

    budget: int
    text: int
    index: int
    peak: int
    ripgrep: float
    ready: float
    median: float
    tail: float
    paragraphs: float
    sentence: float

    def targets(self) -> dict[str, bool]:
        return {
            "ready within 15 ripgrep runs": self.ready <= 15 * self.ripgrep,
            "the index at most 25% of the text": self.index <= self.text / 4,
            "peak memory within the budget": self.peak <= self.budget,
        }

    def speed_targets(self) -> dict[str, bool]:
        return {
            "10 times faster at the median": self.median * 10 <= self.ripgrep,
            "3 times faster at the 95th percentile": self.tail * 3 <= self.ripgrep,
            "3 times faster by paragraphs, which needs the index": self.paragraphs * 3 <= self.ripgrep,
            "10 times faster for a sentence": self.sentence * 10 <= self.ripgrep,
        }

    def growth_targets(self, small: Run) -> dict[str, bool]:
        text = self.text / small.text
        growth = {
            "the median": self.median / small.median,
            "the 95th percentile": self.tail / small.tail,
            "peak memory": self.peak / small.peak,
        }
        return {f"{name} grows {by:.1f} times for {text:.1f} times the text": by <= text for name, by in growth.items()}


def run(title: str, tree: Path, budget: int | None = None) -> Run:
    """Prints the tables of one setting."""
    sample, rng = typos(files_of(tree), 2 * IDENTIFIERS + TYPED), random.Random(2)
    whole, as_regexes, typed = sample[:IDENTIFIERS], sample[IDENTIFIERS:-TYPED], sample[-TYPED:]
    exact = [count_lines([peers.ripgrep(), "-icF", typo.meant, tree]) for typo in whole[: RIPGREP_RUNS + 1]]
    assert all(result.lines for result in exact), "ripgrep found nothing: is the tree inside a git repository?"
    ripgrep = statistics.median(result.seconds for result in exact[1:])
    print(f"\n## {title}\n\n`rg -icF` takes {ripgrep * 1000:.0f} ms.")

    with Client(tree, memoryBudget=budget) as client:
        ready, status = client.wait_until_ready(), client.status()
        header("queries", "count", "median", "95th percentile", "slowest", "text scanned", "hits")
        median, tail = report(client, "one typo", [typo.typed for typo in whole], ripgrep, must_find=True)
        prefixes = [typo.typed[: end + 1] for typo in typed for end in range(len(typo.typed))]
        report(client, "each keystroke", prefixes, ripgrep)
        report(client, "regexes", [as_regex(typo, rng) for typo in as_regexes], ripgrep)
        few = [typo.typed for typo in whole[:TYPED]]
        paragraphs, _ = report(client, "paragraphs", few, ripgrep, True, delimiter=r"\n\n+")
        sentence, _ = report(client, "sentences at k=8", sentences(files_of(tree)), ripgrep, True, maxCost=8)
        after_burst = burst(client, [typo.typed for typo in as_regexes])
        for typo in whole[::20]:
            query = {"pattern": typo.typed, "limit": LIMIT}
            unindexed = client.request("nearmiss/search", {**query, "engine": "kernel"})
            assert client.request("nearmiss/search", query) == unindexed, typo
        busy, peak = client.cpu_seconds(), client.memory("VmHWM")
        time.sleep(1)
        idle = client.cpu_seconds() - busy

    with Client(tree, memoryBudget=budget) as client:
        first, result = client.timed("nearmiss/search", query)
        assert result == unindexed
        client.wait_until_ready()
        peak = max(peak, client.memory("VmHWM"))

    text, index = status["bytes"], status["indexBytes"]
    header("files", "text", "ready after", "index", "text in memory", "peak memory")
    sizes = [f"{size / MIB:,.0f} MiB" for size in (text, index, status["residentBytes"], peak)]
    cells = [f"{ready:.1f} s, {ready / ripgrep:.1f} ripgrep runs", f"{sizes[1]}, {index / text:.1%}", *sizes[2:]]
    row([f"{status['files']:,}", sizes[0], *cells])
    header(
        "a search at the very start", f"the last of {len(as_regexes)} that cancel each other", "CPU in an idle second"
    )
    row(f"{seconds * 1000:.0f} ms" for seconds in (first, after_burst, idle))
    default_budget = min(2048 * MIB, os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 8)
    return Run(budget or default_budget, text, index, peak, ripgrep, ready, median, tail, paragraphs, sentence)


def run_on_a_tenth(tree: Path) -> Run:
    with tempfile.TemporaryDirectory(dir=corpora.CACHE) as tenth:
        for path in files_of(tree)[::10]:
            target = tenth / path.relative_to(tree)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
        return run("Every tenth file", Path(tenth))


def main() -> None:
    tree = corpora.linux()
    parts = {
        "whole": lambda: run("The whole tree", tree),
        "small-budget": lambda: run("A budget of 256 MiB", tree, 256 * MIB),
        "tenth": lambda: run_on_a_tenth(tree),
    }
    runs = {part: parts[part]() for part in sys.argv[1:] or parts}
    targets = {part: measured.targets() for part, measured in runs.items()}
    if "whole" in runs:
        targets["whole"] |= runs["whole"].speed_targets()
        targets["whole"] |= runs["whole"].growth_targets(runs["tenth"]) if "tenth" in runs else {}
    header("run", "target", "holds")
    for part, its_own in targets.items():
        for target, holds in its_own.items():
            row([part, target, "yes" if holds else "NO"])
    sys.exit(not all(all(its_own.values()) for its_own in targets.values()))


if __name__ == "__main__":
    main()
