#!/usr/bin/env python3
"""The CPU time in which two builds list all symbols of some folders, and whether their lists agree.

Usage: benches/symbols_extraction.py OLD_BINARY NEW_BINARY FOLDER...
"""

from __future__ import annotations

import resource
import statistics
import subprocess
import sys

from timing import header, row

RUNS = 3
MAX_RATIO = 1.15


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def extract(binary: str, folder: str) -> tuple[float, bytes]:
    """The CPU time includes that of the binary's workers, as it waits for them."""
    before = children_cpu_seconds()
    output = subprocess.run([binary, "--symbols", "", folder], stdout=subprocess.PIPE).stdout
    return children_cpu_seconds() - before, output


def main() -> int:
    binaries, folders, is_met = sys.argv[1:3], sys.argv[3:], True
    header("folder", "symbols", "old, CPU s", "new, CPU s", "ratio", "same output")
    for folder in folders:
        # In turns, so that a change in the machine's load affects both.
        runs = [[extract(binary, folder) for binary in binaries] for _ in range(RUNS)]
        old, new = (statistics.median(run[build][0] for run in runs) for build in (0, 1))
        (_, old_output), (_, new_output) = runs[0]
        count, is_same = new_output.count(b"\n"), old_output == new_output
        row([folder, f"{count:,}", f"{old:.2f}", f"{new:.2f}", f"{new / old:.2f}", "yes" if is_same else "no"])
        is_met &= is_same and new / old <= MAX_RATIO
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
