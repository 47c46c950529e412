#!/usr/bin/env python3
"""Runs every engine on the papers' queries, holds the planner to the best, and prints Markdown tables.

Cells are milliseconds for a whole process on one thread. An empty cell is an engine that declines.
The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import random
import re
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import corpora
import peers
from queries import SENTENCE
from timing import Result, count_lines, header, row

PREFILTERS = ["exact", "kernel", "grams", "pieces", "bndm", "backward"]
VERIFIERS = ["dfa", "shift-and", "myers", "wu-manber", "weighted", "subautomata", "four-russians", "dp"]
ENGINES = ["auto", *PREFILTERS, *VERIFIERS]
NO_SWAPS = ("--costs", "swap=off")
# Table 2 of the nrgrep paper. Its `#` is any separator.
NRGREP = [
    "American|Canadian",
    "American|Canadian|Mexican",
    "Amer[a-z]*can",
    "Amer[a-z]*can|Can[a-z]*ian",
    "Ame(i|(r|i)*)can",
    "Am[a-z]*ri[a-z]*an",
    "(Am|Ca)(er|na)(ic|di)an",
    "American[^a-zA-Z0-9]*policy",
    "A(mer|i)+can[^a-zA-Z0-9]*p(oli|cy)",
]
MARGIN = 1.5
# An engine that takes this many times as long as the planner's choice is not waited for.
MAX_SLOWDOWN = 4.0


@dataclass(frozen=True)
class Case:
    label: str
    arguments: tuple[str, ...]

    def run(self, engine: str, file: Path, timeout: float = 120) -> Result:
        return count_lines([peers.nearmiss(), "-c", "-s", "-j1", "--engine", engine, *self.arguments, file], timeout)


def regex_case(pattern: str, k: int) -> Case:
    return Case(f"`{pattern}` {k}", ("-k", str(k), *NO_SWAPS, "-e", pattern))


def sample(megabytes: int) -> Path:
    """The start of the English text."""
    file = corpora.CACHE / f"english-{megabytes}.txt"
    if not file.exists():
        text = corpora.english().read_bytes()[: megabytes * 1_000_000]
        file.write_bytes(text[: text.rindex(b"\n") + 1])
    return file


def random_regex(rng: random.Random, text: str, density: float, starred: bool = False) -> str:
    """The procedure of Navarro's paper on weights: operators scattered over a piece of the text."""
    if not text:
        return ""
    if rng.random() >= density:
        if len(text) == 1:
            return text
        cut = rng.randint(1, len(text) - 1)
        return random_regex(rng, text[:cut], density) + random_regex(rng, text[cut:], density)
    if starred or rng.random() < 0.5:
        cut = rng.randint(0, len(text))
        return f"({random_regex(rng, text[:cut], density)}|{random_regex(rng, text[cut:], density)})"
    return f"({random_regex(rng, text, density, starred=True)})*"


def nrgrep_cases() -> Iterator[Case]:
    return (regex_case(pattern, k) for pattern in NRGREP for k in (0, 1, 2))


def random_cases(seed: int) -> Iterator[Case]:
    rng, text = random.Random(seed), " ".join(sample(1).read_text().split())
    for length in (10, 15, 20, 25, 30):
        for density in (0.05, 0.1, 0.2):
            for k in (1, length // 5):
                start = rng.randrange(len(text) - length)
                # The paper writes `_` for all else. A space keeps the piece one that the text holds.
                yield regex_case(random_regex(rng, re.sub(r"\W", " ", text[start : start + length]), density), k)


def kinds() -> Iterator[Case]:
    """One query of each kind, for the table in docs/engines.md."""
    words = sorted(set(re.findall(r"\b[a-z]{9,14}\b", sample(10).read_text())))
    listed = [argument for word in random.Random(1).sample(words, 100) for argument in ("-e", word)]
    for label, *arguments in [
        ("word, k=0", "-0", "government"),
        ("extended string, k=0", "-0", "colou?r.{1,4}[a-z]+ing"),
        ("word, k=1", "-1", "government"),
        ("word, k=2", "-2", "government"),
        ("60 characters, k=4", "-4", SENTENCE),
        ("43 characters, k=21", "-k21", "the quick brown fox jumps over the lazy dog"),
        ("regex, k=2", "-2", "(Am|Ca)(er|na)(ic|di)an"),
        ("regex, k=12", "-k12", "the (quick|slow) brown fox(es)? jumps? over the dog"),
        ("`keyboard` weights, k=3", "-3", "--weights", "keyboard", "government"),
        ("whole record, k=8", "-8", "-x", *NO_SWAPS, "   The act of bringing together."),
        ("100 words, k=1", "-1", *listed),
    ]:
        yield Case(label, tuple(arguments))


def race(title: str, cases: Iterator[Case], file: Path, max_slowdown: float) -> list[float]:
    """For each case, the planner's time over the best engine's."""
    header(title, *ENGINES, "auto / best")
    ratios = []
    for case in cases:
        auto = case.run("auto", file)
        seconds, cells = {}, [f"{auto.seconds * 1000:.1f}"]
        for engine in ENGINES[1:]:
            timeout = 0.02 + auto.seconds * max_slowdown
            try:
                result = case.run(engine, file, timeout)
            except subprocess.TimeoutExpired:
                cells.append(f">{timeout * 1000:.0f}")
            except RuntimeError as error:
                if "cannot serve" not in str(error):
                    raise
                cells.append("")
            else:
                if result.lines != auto.lines:
                    raise SystemExit(f"{engine} finds {result.lines} lines and auto {auto.lines} for {case.label}")
                seconds[engine] = result.seconds
                cells.append(f"{result.seconds * 1000:.1f}")
        ratios.append(auto.seconds / min(seconds.values(), default=auto.seconds))
        row([case.label, *cells, f"{ratios[-1]:.2f}"])
    return ratios


def check_planner(cases: Iterator[Case], title: str, file: Path, max_slowdown: float = MAX_SLOWDOWN) -> bool:
    ratios = race(title, cases, file, max_slowdown)
    close = sum(ratio <= MARGIN for ratio in ratios)
    print(f"\nThe planner is within {MARGIN} times of the best on {close} of {len(ratios)}; worst {max(ratios):.2f}.")
    return close >= 0.9 * len(ratios)


def check_against_tre() -> bool:
    file = sample(2)
    text = " ".join(file.read_text().split())
    passage = re.sub(r"[^\w ]", " ", text[1_000_000:1_001_000])
    # Its own line, with two typos, so that there is something to find.
    planted = corpora.CACHE / "english-planted.txt"
    planted.write_text(file.read_text() + passage[:300] + passage[301:700] + "#" + passage[700:] + "\n")
    ours, theirs = ("--costs", "ins=2,del=2,sub=1,swap=off"), ("-I2", "-D2", "-S1")
    header("against tre-agrep", "nearmiss", "tre-agrep", "ratio", "target")
    met = True
    for label, pattern, k, flags, peer_flags, searched, target in [
        ("`government`, weighted, k=3", "government", 3, ours, theirs, sample(10), 50),
        (f"`{NRGREP[6]}`, weighted, k=2", NRGREP[6], 2, ours, theirs, sample(10), 50),
        ("1,000 positions, k=5", passage, 5, NO_SWAPS, (), planted, 10),
    ]:
        mine = Case(label, ("-k", str(k), *flags, "-e", pattern)).run("auto", searched)
        peer = count_lines([peers.debian("tre-agrep"), "-c", "-E", str(k), *peer_flags, "-e", pattern, searched], 600)
        if mine.lines < max(peer.lines, 1):
            raise SystemExit(f"nearmiss finds {mine.lines} lines and tre-agrep {peer.lines} for {label}")
        row([label, mine, peer, f"{peer.seconds / mine.seconds:,.0f}", target])
        met &= peer.seconds >= target * mine.seconds
    return met


def main() -> None:
    parts: dict[str, Callable[[], bool]] = {
        "nrgrep": lambda: check_planner(nrgrep_cases(), "nrgrep's regexes, k", sample(10)),
        "random": lambda: check_planner(random_cases(arguments.seed), "random regexes, k", sample(10)),
        "kinds": lambda: check_planner(kinds(), "kind of query", sample(4), max_slowdown=300),
        "tre": check_against_tre,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts))
    parser.add_argument("--seed", type=int, default=1, help="for the random regexes")
    arguments = parser.parse_args()
    if missed := [part for part in arguments.only if not parts[part]()]:
        raise SystemExit(f"targets missed: {', '.join(missed)}")


if __name__ == "__main__":
    main()
