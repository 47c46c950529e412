#!/usr/bin/env python3
"""Installs the peers and corpora, runs them side by side, and prints Markdown tables.

Each cell is milliseconds, then the lines found. Commands are timed as whole processes, and libraries in memory.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from statistics import geometric_mean

import contestants
import corpora
import peers
from queries import SUITES, Query
from timing import Result, count_lines, header, row

Table = dict[Query, dict[str, Result]]
OURS = ["nearmiss", "avx2", "library", "library-avx2"]
IN_MEMORY_PEERS = ["sassy", "hyperscan"]
# Against the faster of those: the least geometric mean, and the least for any query.
TARGETS = {"library": (7, 0), "library-avx2": (4.5, 0), "nearmiss": (3.5, 1.1)}


def measure(suite: str, names: list[str]) -> Table:
    file, table = SUITES[suite].corpus(), Table()
    header(suite, "k", *names)
    for query in SUITES[suite].queries():
        results = {name: contestants.ALL[name](query, file) for name in names}
        row([query, query.k, *results.values()])
        table[query] = {name: result for name, result in results.items() if result}
        if len({result.lines for name, result in table[query].items() if name in OURS}) > 1:
            raise SystemExit(f"the forms of nearmiss disagree on {query}")
    return table


def report_speed_up(table: Table, ours: str, rivals: list[str]) -> bool:
    """Against the fastest of `rivals` on each query. Returns False for a missed target."""
    ratios = [
        min(results[name].seconds for name in rivals if name in results) / results[ours].seconds
        for results in table.values()
        if ours in results and any(name in results for name in rivals)
    ]
    if not ratios:
        return True
    mean, least = TARGETS.get(ours, (0, 0)) if rivals == IN_MEMORY_PEERS else (0, 0)
    holds = geometric_mean(ratios) >= mean and min(ratios) >= least
    spread = f"from {min(ratios):.2f} to {max(ratios):.1f}, over {len(ratios)} queries"
    verdict = "" if holds else ": the target is MISSED"
    print(f"- {ours} is {geometric_mean(ratios):.2f} times as fast as {' or '.join(rivals)} ({spread}){verdict}")
    return holds


def report_corners() -> bool:
    """Queries that could easily be slow, beside a plain search by lines. Returns whether their targets hold."""

    def run(*options: str) -> Result:
        return count_lines([peers.nearmiss(), "-cj1", *options, corpora.english()], enough=1)

    lines, paragraphs = run("-1", "green tea"), run("-d", r"\n\n+", "-1", "green tea")
    best = run("--best", "Tchaikovsky symphony")
    rows = [("paragraphs", paragraphs, 2), ("`--best`, at a cost of 9", best, 7.5)]
    header("search", "measured", "times a search by lines", "target")
    row(["lines", lines, None, None])
    for name, result, target in rows:
        row([name, result, f"{result.seconds / lines.seconds:.1f}", target])
    return all(result.seconds <= target * lines.seconds for _, result, target in rows)


def mean_seconds(table: Table, name: str) -> float:
    return geometric_mean(results[name].seconds for results in table.values() if name in results)


def report_threads() -> None:
    """On ten copies of the English text, so that starting the process does not hide the ratio."""
    file = corpora.CACHE / "english-tenfold.txt"
    if not file.exists():
        file.write_bytes(corpora.english().read_bytes() * 10)
    header("one file of 400 MB", "k", "one thread", "two threads", "ratio")
    for query in [Query(("government",), 1), Query(("American|Canadian|Mexican",), 2), Query(("which",), 2)]:
        one, two = (contestants.nearmiss(query, file, [threads], enough=2) for threads in ("-j1", "-j2"))
        row([query, query.k, one, two, f"{one.seconds / two.seconds:.2f}"])


def draw(table: Table, names: list[str], picture: Path) -> None:
    from matplotlib.figure import Figure

    labels = {"avx2": "nearmiss, AVX2", "ugrep": "ugrep -Z", "rg-exact": "ripgrep, exact only"}
    labels |= {"library": "nearmiss, in memory", "library-avx2": "nearmiss, AVX2, in memory"}
    labels |= {"sassy": "sassy, in memory", "hyperscan": "Hyperscan, in memory"}
    size = corpora.english().stat().st_size
    speeds = sorted((size / mean_seconds(table, name) / 1e6, name) for name in names)
    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    axes = figure.subplots()
    colours = ["#1a73c8" if name in OURS else "#9aa3ab" for _, name in speeds]
    bars = axes.barh([labels.get(name, name) for _, name in speeds], [speed for speed, _ in speeds], color=colours)
    axes.bar_label(bars, fmt="{:,.0f}", padding=3)
    axes.set_xlabel("MB/s, geometric mean over the queries that each can answer")
    axes.set_title("40 MB of English, one or two edits allowed, one thread", loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(picture, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = [*SUITES, "corners", "threads", "linux"]
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--without", nargs="+", choices=list(contestants.ALL)[1:], default=[])
    parser.add_argument("--chart", type=Path, help="where to draw the English results")
    arguments = parser.parse_args()
    peers.with_python_packages(*contestants.PYTHON_PACKAGES)
    names = [name for name in contestants.ALL if name not in arguments.without]

    tables = {suite: measure(suite, names) for suite in SUITES if suite in arguments.only}
    outcomes = []
    for suite in ("english", "other-english"):
        if table := tables.get(suite):
            print(f"\nOn {suite}, in geometric mean:\n")
            outcomes += [report_speed_up(table, ours, IN_MEMORY_PEERS) for ours in OURS]
            outcomes += [report_speed_up(table, "nearmiss", [rival]) for rival in ("ugrep", "rg-exact")]
    if english := tables.get("english"):
        if russian := tables.get("russian"):
            ratio = mean_seconds(russian, "nearmiss") / mean_seconds(english, "nearmiss")
            print(f"- Russian takes {ratio:.2f} times as long")
        if arguments.chart:
            draw(english, names, arguments.chart)
    if "corners" in arguments.only:
        outcomes.append(report_corners())
    if "threads" in arguments.only:
        report_threads()
    if "linux" in arguments.only:
        import tree

        outcomes.append(tree.report(with_ugrep="ugrep" in names))
    sys.exit(not all(outcomes))


if __name__ == "__main__":
    main()
