#!/usr/bin/env python3
"""The time in which two builds extract all symbols of some folders, as a command and as a server.

Usage: benches/symbols_extraction.py OLD_BINARY NEW_BINARY FOLDER...
"""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

import peers
from lsp_client import Client
from timing import header, row

RUNS = 7
MAX_RATIO = 1.15
POLL_SECONDS = 0.02


def as_command(binary: str, folder: str) -> float:
    start = time.perf_counter()
    subprocess.run([binary, "--symbols", "", folder], stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def as_server(binary: str, folder: str) -> float:
    """From the start of the server to its first complete answer."""
    os.environ["NEARMISS"] = binary
    peers.nearmiss.cache_clear()
    with Client(Path(folder).resolve()) as client:
        while not client.request("nearmiss/symbols", {"query": "qqqqqqqq", "limit": 1})["complete"]:
            time.sleep(POLL_SECONDS)
        return time.perf_counter() - client.started


def main() -> int:
    (old, new), folders, is_met = sys.argv[1:3], sys.argv[3:], True
    header("folder", "front", "old, s", "new, s", "median ratio")
    for folder in folders:
        for front, extract in (("command", as_command), ("server", as_server)):
            # In turns, so that a change in the machine's load affects both.
            pairs = [(extract(old, folder), extract(new, folder)) for _ in range(RUNS)]
            medians = [statistics.median(times) for times in zip(*pairs, strict=True)]
            ratio = statistics.median(after / before for before, after in pairs)
            row([folder, front, *(f"{figure:.2f}" for figure in [*medians, ratio])])
            is_met &= ratio <= MAX_RATIO
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
