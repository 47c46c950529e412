#!/usr/bin/env python3
"""Budgets by group and by kind, and rewrites, beside tre-agrep and Python's regex: agreement and speed.

Usage: benches/budgets.py [agreement] [speed]
"""

from __future__ import annotations

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import corpora
import peers
from timing import count_lines, header, row

ROUNDS = 1000
SPEED_TARGET = 100
# The peers read this share of the text, and their time is scaled up.
PEER_SHARE = 10

# Our flags and pattern; tre-agrep's flags and pattern; Python's pattern. A peer has no rewrites, and gets plain edits.
QUERIES = [
    ([], "(government){~2}", [], "(government){~2}", "(government){e<=2}"),
    ([], "(Webster){e<=1}]", [], "(Webster){~1}]", "(Webster){e<=1}]"),
    ([], r"(century){e<=2}, \w+", [], r"(century){~2}, \w+", r"(century){e<=2}, \w+"),
    ([], "(necessary){+1-1}", [], "(necessary){+1-1}", "(necessary){i<=1,d<=1}"),
    ([], "(philosophy){1i+2d+1s<4}", [], "(philosophy){ 1i + 2d + 1s < 4 }", "(philosophy){1i+2d+1s<4}"),
    ([], "(green){~1} (colou?r){~1}", [], "(green){~1} (colou?r){~1}", "(green){e<=1} (colou?r){e<=1}"),
    (
        ["-2", "--max-edits", "ins=1,del=0,swap=0"],
        "temperature",
        [],
        "(temperature){+1#2~2}",
        "(temperature){i<=1,s<=2,e<=2}",
    ),
    (["-2", "--weights", "ocr"], "modernism", ["-1"], "modernism", "(modernism){e<=1}"),
    (["--weights", "ocr"], "classification", ["-2"], "classification", "(classification){e<=2}"),
]


def random_case(rng: random.Random) -> tuple[str, list[str]]:
    budgets = ["", "{e<=1}", "{e<3}", "{i<=1,d<=1}", "{s<=2}", "{2i+2d+1s<=3}", "{d<=1,s<=1,e<=1}", "{i}"]
    atoms = ["a", "b", "c", "a", "b", "c", "[ab]", "(?:ab|c)", "a?", "b+"]
    parts = [
        f"(?:{''.join(rng.choices(atoms, k=rng.randint(2, 5)))}){rng.choice(budgets)}" for _ in range(rng.randint(0, 2))
    ]
    parts.insert(rng.randint(0, len(parts)), f"(?:{''.join(rng.choices(atoms, k=4))}){rng.choice(budgets[1:])}")
    return "".join(parts), ["".join(rng.choices("abcd", k=rng.randint(3, 14))) for _ in range(30)]


def agreement() -> bool:
    """Which lines match."""
    import regex

    rng, only_ours, only_theirs, both = random.Random(1), [], [], 0
    for pattern, lines in (random_case(rng) for _ in range(ROUNDS)):
        run = subprocess.run([peers.nearmiss(), "-se", pattern], input="\n".join(lines), capture_output=True, text=True)
        assert run.returncode < 2, run.stderr
        ours, theirs = set(run.stdout.split()), {line for line in lines if regex.search(pattern, line)}
        only_ours += [(pattern, line) for line in ours - theirs]
        only_theirs += [(pattern, line) for line in theirs - ours]
        both += len(ours & theirs)
    header("lines that both match", "only nearmiss", "only Python's regex")
    row([f"{both:,}", f"{len(only_ours)} {only_ours[:3]}", f"{len(only_theirs)} {only_theirs[:3]}"])
    return not only_theirs


def speed() -> bool:
    import regex

    text, is_met = corpora.english(), True
    lines = text.read_text().split("\n")[::PEER_SHARE]
    header("query", "nearmiss, ms", "times tre-agrep", "times Python's regex")
    with tempfile.TemporaryDirectory() as folder:
        (part := Path(folder, "part")).write_text("\n".join(lines))
        for flags, pattern, tre_flags, tre_pattern, python_pattern in QUERIES:
            ours = count_lines([peers.nearmiss(), "-csj1", *flags, "-e", pattern, text]).seconds
            tre = count_lines([peers.debian("tre-agrep"), "-c", *tre_flags, "-e", tre_pattern, part]).seconds
            compiled, start = regex.compile(python_pattern), time.perf_counter()
            assert sum(bool(compiled.search(line)) for line in lines) < len(lines)
            ratios = [PEER_SHARE * peer / ours for peer in (tre, time.perf_counter() - start)]
            row([f"`{' '.join([*flags, pattern])}`", f"{ours * 1000:.0f}", *(f"{ratio:.0f}" for ratio in ratios)])
            is_met &= min(ratios) >= SPEED_TARGET
    return is_met


def main() -> int:
    peers.with_python_packages("regex")
    parts = {part.__name__: part for part in (agreement, speed)}
    results = [parts[name]() for name in sys.argv[1:] or parts]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
