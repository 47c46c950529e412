"""Timing whole processes and calls, and printing the results."""

from __future__ import annotations

import os
import shlex
import statistics
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

MOST_RUNS = 15
# Runs repeat until they have taken this long.
ENOUGH_SECONDS = 0.15


@dataclass(frozen=True)
class Result:
    seconds: float
    lines: int

    def __str__(self) -> str:
        return f"{self.seconds * 1000:,.1f} ({self.lines:,})"


def median_seconds(work: Callable[[], object], enough: float = ENOUGH_SECONDS) -> float:
    times: list[float] = []
    while len(times) < MOST_RUNS and sum(times) < enough:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def count_lines(command: Sequence[str | Path], timeout: float = 120, enough: float = ENOUGH_SECONDS) -> Result:
    """Times a grep-like command that prints a count, or `path:count` for each file."""
    outputs: list[bytes] = []

    def work() -> None:
        environment = {**os.environ, "LC_ALL": "C.UTF-8"}
        run = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, env=environment, timeout=timeout)
        # agrep's exit status is its count.
        if run.returncode < 0 or (run.returncode > 1 and run.stderr):
            raise RuntimeError(f"{shlex.join(map(str, command))}: {run.stderr.decode(errors='replace')[:200]}")
        outputs.append(run.stdout)

    seconds = median_seconds(work, enough)
    return Result(seconds, sum(int(line.rpartition(b":")[2]) for line in outputs[-1].splitlines()))


def row(cells: Iterable[object]) -> None:
    """Prints a row of a Markdown table."""
    print("| " + " | ".join("" if cell is None else str(cell).replace("|", r"\|") for cell in cells) + " |", flush=True)


def header(*names: str) -> None:
    print()
    row(names)
    row("---" for _ in names)
