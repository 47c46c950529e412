#!/usr/bin/env python3
"""Snippet search and replace: their speed on the Linux tree beside ripgrep, and recall between two releases of Django.

Usage: benches/snippets.py [server] [command] [diff] [drift]
"""

from __future__ import annotations

import ast
import random
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import corpora
import peers
from lsp_client import Client
from server import LIMIT, files_of, mistype, percentile
from timing import header, row

SHORTEST, LONGEST = 120, 500
SERVER_QUERIES = 100
COMMAND_QUERIES = 12
# Ripgrep runs once for this many queries to the server, so that both see the same load.
QUERIES_PER_PEER_RUN = 10
WORD = "spin_lock_irqsave"
DRIFT_QUERIES = 300
DRIFT_RELEASES = ("2.2", "4.2")


def size(text: str) -> int:
    return len("".join(text.split()))


def snippets(tree: Path, count: int) -> list[str]:
    """Whole lines from a random place in a random C file, on one line and with two typos."""
    rng, sources = random.Random(1), [path for path in files_of(tree) if path.suffix in (".c", ".h")]
    chosen: list[str] = []
    while len(chosen) < count:
        lines = rng.choice(sources).read_text("utf-8", "replace").split("\n")
        text, goal = "", rng.randint(SHORTEST, LONGEST)
        for line in lines[rng.randrange(len(lines)) :]:
            if size(text + line) > goal:
                break
            text += f" {line}"
        if size(text) >= SHORTEST:
            chosen.append(mistype(mistype(" ".join(text.split()), rng), rng))
    return chosen


def seconds(command: Sequence[str | Path]) -> float:
    start = time.perf_counter()
    subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def ripgrep_seconds(tree: Path) -> float:
    return seconds([peers.ripgrep(), "-cF", WORD, tree])


def server() -> bool:
    tree, peer = corpora.linux(), []
    times: dict[bool, list[float]] = {False: [], True: []}
    with Client(tree) as client:
        client.wait_until_ready()
        for at, snippet in enumerate(snippets(tree, 2 * SERVER_QUERIES)):
            if at % QUERIES_PER_PEER_RUN == 0:
                peer.append(ripgrep_seconds(tree))
            query = {"pattern": snippet, "syntax": "snippet", "limit": LIMIT, "edits": at % 2 == 1}
            taken, result = client.timed("nearmiss/search", query)
            assert result["hits"], snippet
            times[at % 2 == 1].append(taken)
        status = client.status()
    ripgrep, share = statistics.median(peer), status["bytesScanned"] / status["bytes"] / (2 * SERVER_QUERIES)
    print(f"\nripgrep takes {ripgrep * 1000:.0f} ms. A query scans {share:.2%} of the text on average.")
    header("server", "median", "95th percentile", "slowest")
    for has_edits, taken_by in times.items():
        marks = [percentile(taken_by, 50), percentile(taken_by, 95), max(taken_by)]
        row(["with edits" if has_edits else "plain", *(f"{it * 1000:.0f} ms, {ripgrep / it:.1f}x" for it in marks)])
    return all(20 * percentile(it, 50) <= ripgrep and 5 * percentile(it, 95) <= ripgrep for it in times.values())


def command() -> bool:
    tree = corpora.linux()
    ratios = [
        seconds([peers.nearmiss(), "--snippet", "-c", "-e", snippet, tree]) / ripgrep_seconds(tree)
        for snippet in snippets(tree, COMMAND_QUERIES)
    ]
    print(f"\nThe command takes {statistics.median(ratios):.2f} of ripgrep's time, and {max(ratios):.2f} at worst.")
    return statistics.median(ratios) <= 2


def diff() -> bool:
    plain: list[str | Path] = [peers.nearmiss(), "-0", "-w", "mutex_lock", corpora.linux()]
    hits = subprocess.run(plain, stdout=subprocess.PIPE, check=True).stdout.count(b"\n")
    ratio = statistics.median(seconds([*plain, "-r", "take_lock", "--diff"]) / seconds(plain) for _ in range(7))
    print(f"\n--diff for {hits:,} hits takes {ratio:.2f} of the plain search's time.")
    return ratio <= 1.5


def django(release: str) -> Path:
    folder = corpora.CACHE / f"django-{release}"
    if not folder.exists():
        with tempfile.TemporaryDirectory(dir=corpora.CACHE) as scratch:
            options = ["-q", "--no-deps", "--only-binary=:all:", "-d", scratch]
            subprocess.run([sys.executable, "-m", "pip", "download", *options, f"Django=={release}"], check=True)
            with zipfile.ZipFile(next(Path(scratch).glob("*.whl"))) as wheel:
                wheel.extractall(Path(scratch, "files"))
            Path(scratch, "files/django").rename(folder)
    return folder


def functions(root: Path) -> dict[tuple[Path, str], tuple[range, str]]:
    """The lines and the text of each function whose name is unique in its file."""
    found = {}
    for path in sorted(root.rglob("*.py")):
        source = path.read_text()
        nodes, lines = [it for it in ast.walk(ast.parse(source)) if isinstance(it, ast.FunctionDef)], source.split("\n")
        counts = Counter(node.name for node in nodes)
        for node in (node for node in nodes if counts[node.name] == 1):
            place = range(node.lineno - 1, node.end_lineno or node.lineno)
            found[path.relative_to(root), node.name] = place, "\n".join(lines[place.start : place.stop])
    return found


def drift() -> bool:
    """Looks for each old function that has changed, and expects the new function of that name first."""
    old_root, new_root = map(django, DRIFT_RELEASES)
    old, new = functions(old_root), functions(new_root)
    kept = [key for key, (_, text) in old.items() if key in new and SHORTEST <= size(text) <= LONGEST]
    changed = [key for key in kept if old[key][1] != new[key][1]]
    print(f"\nOf {len(kept):,} functions in both releases, {len(changed):,} have changed.")
    changed = random.Random(1).sample(changed, DRIFT_QUERIES)
    header("budget", "found first", "another place first")
    with Client(new_root) as client:
        for budget in ("0%", "10%", "25%"):
            right = wrong = 0
            for key in changed:
                query = {"pattern": old[key][1], "syntax": "snippet", "maxCost": budget, "limit": 1}
                for hit in client.request("nearmiss/search", query)["hits"]:
                    lines = range(hit["range"]["start"]["line"], hit["range"]["end"]["line"] + 1)
                    is_right = hit["uri"] == (new_root / key[0]).as_uri() and bool(set(lines) & set(new[key][0]))
                    right, wrong = right + is_right, wrong + (not is_right)
            row([budget, f"{right / len(changed):.1%}", f"{wrong / len(changed):.1%}"])
    return True


def main() -> int:
    parts = {part.__name__: part for part in (server, command, diff, drift)}
    results = [parts[name]() for name in sys.argv[1:] or parts]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
