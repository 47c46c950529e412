"""The command line on the Linux tree, with no index, beside ripgrep, ugrep and fff."""

from __future__ import annotations

import random
import re
import statistics
import time
from pathlib import Path

import corpora
import peers
from timing import Result, count_lines, header, median_seconds, row

QUERIES = 9
# The most that a search with typos may take, as a share of ripgrep's time.
TARGET = 0.8


def mistyped_identifiers(tree: Path) -> list[tuple[str, str]]:
    """Names from the tree's C files, each with two neighbours exchanged."""
    rng = random.Random(1)
    pairs: list[tuple[str, str]] = []
    for file in rng.sample(sorted((tree / "kernel").rglob("*.c")), QUERIES):
        name = rng.choice(sorted(set(re.findall(r"\b[a-z][a-z_]{6,24}(?=\()", file.read_text(errors="replace")))))
        at = rng.choice([at for at in range(len(name) - 1) if name[at] != name[at + 1]])
        pairs.append((name, name[:at] + name[at + 1] + name[at] + name[at + 2 :]))
    return pairs


def resident_fff(tree: Path, typos: list[str]) -> list[Result]:
    """Its fuzzy grep, once its index is warm."""
    import fff

    with fff.FileFinder(tree, watch=False) as finder:
        deadline = time.monotonic() + 120
        while not finder.scan_progress.is_warmup_complete and time.monotonic() < deadline:
            time.sleep(0.2)

        def search(typo: str) -> Result:
            counts: list[int] = []
            seconds = median_seconds(lambda: counts.append(len(finder.grep(typo, mode="fuzzy", page_limit=10**6))))
            return Result(seconds, counts[-1])

        return [search(typo) for typo in typos]


def report(with_ugrep: bool) -> bool:
    """Returns whether the target holds."""
    tree = corpora.linux()
    ours, ripgrep = [peers.nearmiss(), "--no-cache", "-c"], [peers.ripgrep(), "--no-config", "-icF"]
    if count_lines([*ripgrep, "spin_lock_irqsave", tree]).lines == 0:
        raise SystemExit(f"ripgrep sees no files in {tree}: is it inside a git repository?")
    pairs = mistyped_identifiers(tree)
    fuzzy: list[float] = []
    exact: list[float] = []
    header("typed", "nearmiss", "fff", "ugrep -Z", "nearmiss -0, spelt right", "rg -icF, spelt right")
    for (name, typo), fff in zip(pairs, resident_fff(tree, [typo for _, typo in pairs]), strict=True):
        approximate = count_lines([*ours, typo, tree])
        ours_exact, limit = count_lines([*ours, "-0iF", name, tree]), count_lines([*ripgrep, name, tree])
        if approximate.lines < limit.lines or ours_exact.lines < limit.lines:
            raise SystemExit(f"nearmiss found fewer lines than ripgrep for {name}")
        ugrep = count_lines([peers.debian("ugrep"), "-rIicF", "-Z2", typo, tree]) if with_ugrep else None
        row([f"`{typo}`", approximate, fff, ugrep, ours_exact, limit])
        fuzzy.append(approximate.seconds / limit.seconds)
        exact.append(ours_exact.seconds / limit.seconds)
    print(f"\nAgainst ripgrep's time, at the median: {statistics.median(fuzzy):.2f} with typos, ", end="")
    print(f"{statistics.median(exact):.2f} exact.")
    return statistics.median(fuzzy) <= TARGET
