#!/usr/bin/env python3
"""How the language server keeps up with an editor: from an edit to its hits, and from a cancel to rest."""

from __future__ import annotations

import random
import statistics
import sys
import time
from pathlib import Path

import corpora
from lsp_client import Client, Json
from timing import header, row

URI = "untitled:buffer"
HITS = 100
EDITS = 300
QUERIES: dict[str, Json] = {
    "lines": {"pattern": "spin_lcok_irqsave"},
    "paragraphs": {"pattern": "spin_lcok_irqsave", "delimiter": r"\n\n+"},
}


def buffer(size: int) -> list[str]:
    """English lines, with the same number of hits at any size."""
    lines = corpora.english().read_text()[:size].split("\n")
    for hit in range(HITS):
        lines[hit * len(lines) // HITS] += " spin_lock_irqsave"
    return lines


def edit_to_hits(lines: list[str], query: Json, watched: bool) -> tuple[float, int]:
    """The median seconds from a one-character edit to the hits after it, and the most bytes that one rescanned."""
    rng, times, scanned = random.Random(1), [], []
    with Client() as client:
        client.open(URI, "\n".join(lines))
        client.request("nearmiss/watch" if watched else "nearmiss/search", {**query, "uri": URI})
        for version in range(1, EDITS + 1):
            before, at = client.status()["bytesScanned"], (rng.randrange(len(lines)), 0)
            start = time.perf_counter()
            client.edit(URI, version, at, at, "x")
            result = client.read()["params"] if watched else client.request("nearmiss/search", query)
            times.append(time.perf_counter() - start)
            scanned.append(client.status()["bytesScanned"] - before)
            assert len(result["hits"]) == HITS
    return statistics.median(times), max(scanned)


def running_nanoseconds(client: Client) -> int:
    return sum(
        int(path.read_text().split()[0]) for path in Path(f"/proc/{client.process.pid}/task").glob("*/schedstat")
    )


def work_after_cancel(text: str, query: Json) -> float:
    """The most CPU seconds that a search went on for after its cancel was sent."""
    spent = []
    with Client() as client:
        client.open(URI, text)
        client.status()
        for _ in range(10):
            request = client.send("nearmiss/search", query)
            time.sleep(0.05)
            before = running_nanoseconds(client)
            client.notify("$/cancelRequest", {"id": request})
            assert client.response(request)["error"]["code"] == -32800
            time.sleep(0.1)
            spent.append((running_nanoseconds(client) - before) / 1e9)
    return max(spent)


def main() -> None:
    small, large, holds = buffer(2_000_000), buffer(20_000_000), True
    header("records", "request", "2 MB", "20 MB", "most bytes rescanned")
    for records, query in QUERIES.items():
        for request in ("search", "watch"):
            (fast, _), (slow, scanned) = (edit_to_hits(lines, query, request == "watch") for lines in (small, large))
            row([records, request, f"{fast * 1000:.2f} ms", f"{slow * 1000:.2f} ms", f"{scanned:,}"])
            holds &= slow < 1.5 * fast and scanned <= 64 << 10

    header("a slow search of 20 MB", "work after its cancel")
    slow_query = {"pattern": r"(\w{3}x){40}", "maxCost": 30, "engine": "dp"}
    for shape, joint in (("in many lines", "\n"), ("in one line", " ")):
        seconds = work_after_cancel(joint.join(large), slow_query)
        row([shape, f"{seconds * 1000:.1f} ms"])
        holds &= seconds <= 0.010
    sys.exit(0 if holds else "a target is missed")


if __name__ == "__main__":
    main()
