#!/usr/bin/env python3
"""100,000 mixed edits, writes, queries and cancels: every answer must be right, and memory must not grow.

Answers are held to a plain edit-distance matcher on this script's own copy of the texts.
"""

from __future__ import annotations

import functools
import random
import statistics
import sys
import tempfile
from collections import Counter
from pathlib import Path

from lsp_client import MIB, Client, Json

STEPS = 100_000
WORDS = ["receive", "recieve", "receiver", "deceive", "separate", "seperate", "desperate", "größe", "größer", "😀"]
LINES_PER_TEXT = 60
# A hit's cost, URI and line.
Hit = tuple[int, str, int]


@functools.cache
def cost(pattern: str, line: str) -> int:
    """The least number of insertions, deletions, substitutions and swaps for any substring of the line."""
    rows = [[0] * (len(line) + 1)]
    for i, wanted in enumerate(pattern):
        row = [i + 1]
        for j, found in enumerate(line):
            row.append(min(rows[i][j] + (wanted != found), rows[i][j + 1] + 1, row[j] + 1))
            if i and j and wanted == line[j - 1] and pattern[i - 1] == found:
                row[-1] = min(row[-1], rows[i - 1][j - 1] + 1)
        rows.append(row)
    return min(rows[-1])


def expected(query: Json, texts: dict[str, list[str]]) -> list[Hit]:
    hits = ((cost(query["pattern"], line), uri, at) for uri, lines in texts.items() for at, line in enumerate(lines))
    return sorted(hit for hit in hits if hit[0] <= query["maxCost"])[: query["limit"]]


def places(hits: Json) -> list[Hit]:
    return [(hit["cost"], hit["uri"], hit["range"]["start"]["line"]) for hit in hits]


class Soak:
    def __init__(self, root: Path, client: Client) -> None:
        self.rng, self.client, self.version = random.Random(1), client, 0
        self.paths = {path.as_uri(): path for path in (root / f"{n % 3}" / f"{n}.txt" for n in range(12))}
        self.files: dict[str, list[str]] = {}
        self.open: dict[str, list[str]] = {}
        # By id, a search's right answer, and whether it was cancelled.
        self.searches: dict[int, tuple[list[Hit], bool]] = {}
        # By id, a standing query; and by id and version, the hits that it owes.
        self.watches: dict[int, Json] = {}
        self.pending: dict[tuple[int, int], list[Hit]] = {}
        self.counts: Counter[str] = Counter()

    def line(self) -> str:
        return " ".join(self.rng.choices(WORDS, k=self.rng.randrange(3)))

    def query(self) -> Json:
        word = self.rng.choice(WORDS[:-1])
        at = self.rng.randrange(len(word))
        pattern = word[:at] + self.rng.choice(["", *"abcdefghijklmnop"]) + word[at + 1 :]
        return {"pattern": pattern, "maxCost": self.rng.randrange(3), "limit": self.rng.choice([1, 10, 50])}

    def write(self) -> None:
        uri, path = self.rng.choice(list(self.paths.items()))
        if self.rng.random() < 0.2 and uri in self.files:
            del self.files[uri]
            path.unlink()
            return
        self.files[uri] = [self.line() for _ in range(LINES_PER_TEXT)]
        path.parent.mkdir(exist_ok=True)
        path.write_text("\n".join(self.files[uri]))

    def open_or_close(self) -> None:
        uri = self.rng.choice(list(self.paths))
        if self.open.pop(uri, None):
            self.watches = {watch: query for watch, query in self.watches.items() if query["uri"] != uri}
            self.client.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
            return
        self.open[uri] = [self.line() for _ in range(LINES_PER_TEXT)]
        self.client.open(uri, "\n".join(self.open[uri]))
        query = {**self.query(), "uri": uri}
        watch = self.client.request("nearmiss/watch", query)
        assert places(watch["hits"]) == expected(query, {uri: self.open[uri]})
        self.watches[watch["id"]] = query

    def edit(self) -> None:
        if not self.open:
            return
        uri, lines = self.rng.choice(list(self.open.items()))
        first = self.rng.randrange(len(lines))
        last = min(first + self.rng.randrange(3), len(lines) - 1)
        new = [self.line() for _ in range(self.rng.randint(1, 3 if len(lines) < LINES_PER_TEXT else 2))]
        self.version += 1
        end = len(lines[last].encode("utf-16-le")) // 2
        self.client.edit(uri, self.version, (first, 0), (last, end), "\n".join(new))
        lines[first : last + 1] = new
        for watch, query in self.watches.items():
            if query["uri"] == uri:
                self.pending[watch, self.version] = expected(query, {uri: lines})

    def search(self, cancels: bool) -> None:
        query = self.query()
        request = self.client.send("nearmiss/search", query)
        if cancels:
            self.client.notify("$/cancelRequest", {"id": request})
        self.searches[request] = (expected(query, self.files | self.open), cancels)

    def collect(self) -> None:
        """Waits for all pending results, and checks them."""
        while self.searches or self.pending:
            message = self.client.backlog.pop(0) if self.client.backlog else self.client.read()
            if params := message.get("params"):
                assert places(params["hits"]) == self.pending.pop((params["id"], params["version"])), message
                self.counts["pushed lists of hits"] += 1
                continue
            answer, was_cancelled = self.searches.pop(message["id"])
            if "error" in message:
                assert was_cancelled and message["error"]["code"] == -32800, message
            else:
                assert places(message["result"]["hits"]) == answer, message
            self.counts["cancelled searches" if "error" in message else "answered searches"] += 1

    def step(self) -> None:
        [kind] = self.rng.choices(["edit", "search", "cancel", "write", "open"], [55, 25, 15, 4, 1])
        if kind in ("write", "open") or len(self.searches) + len(self.pending) > 40:
            # A search that is still running may rightly see a later write.
            self.collect()
        if kind in ("search", "cancel"):
            self.search(kind == "cancel")
        else:
            {"edit": self.edit, "write": self.write, "open": self.open_or_close}[kind]()


def main() -> None:
    with tempfile.TemporaryDirectory() as root, Client(Path(root)) as client:
        soak, memory = Soak(Path(root), client), []
        for step in range(STEPS):
            soak.step()
            if step % (STEPS // 100) == 0:
                memory.append(client.memory() / MIB)
        soak.collect()
    fifths = [statistics.median(memory[start : start + 20]) for start in range(0, 100, 20)]
    print(f"{STEPS:,} steps, all right:", ", ".join(f"{count:,} {what}" for what, count in sorted(soak.counts.items())))
    print("memory in each fifth of the run:", ", ".join(f"{size:.1f}" for size in fifths), "MiB")
    # The caches fill in the first fifth.
    sys.exit(0 if fifths[-1] <= fifths[1] * 1.1 else "memory has grown")


if __name__ == "__main__":
    main()
