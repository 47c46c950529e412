#!/usr/bin/env python3
"""How often the intended symbol is among the first five, beside fzf and plain edit distance.

Usage: benches/symbols_quality.py [tune]

Each project is a workspace of its own. The ranker's penalties are tuned on the `tune` projects only.
"""

from __future__ import annotations

import random
import shutil
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import corpora
import peers
from lsp_client import Client, Json
from symbols_queries import CORRECT, FORMS, PACKAGES, Form, Name, cases
from timing import header, row

# Debian's packages, in Python, Go, Rust and JavaScript.
TUNE = ("python3-sphinx", "golang-google-grpc-dev", "librust-syn-dev", "eslint")
REPORT = ("python3-django", "golang-golang-x-tools-dev", "librust-tokio-dev", "webpack")
CASES = 50
TOP = 5
TARGET = 0.92
CONTESTANTS = ("nearmiss", "fzf", "edit distance")
HEADING = 15


def project(package: str) -> Path:
    return corpora.made_from(package, package, shutil.move)


def symbols(client: Client, query: str, limit: int) -> list[Name]:
    while not (result := client.request("nearmiss/symbols", {"query": query, "limit": limit}))["complete"]:
        time.sleep(0.2)
    code: Iterable[Json] = (symbol for symbol in result["symbols"] if symbol["kind"] != HEADING)
    return [Name(symbol["name"], symbol.get("containerName", "")) for symbol in code]


def label(name: Name, form: Form) -> str:
    """What tells one answer from another. A name that is defined many times is one answer."""
    return f"{name.container}.{name.name}" if form.is_qualified else name.name


def by_fzf(query: str, labels: Sequence[str]) -> list[str]:
    command = [peers.debian("fzf"), "-i", "--filter", query]
    return subprocess.run(command, input="\n".join(labels), capture_output=True, text=True).stdout.splitlines()


def by_edit_distance(query: str, labels: Sequence[str]) -> list[str]:
    from rapidfuzz import distance, process

    nearest = process.extract(query, labels, scorer=distance.OSA.distance, processor=str.lower, limit=TOP)
    return [found for found, *_ in nearest]


def measure(package: str, asked: Counter[str], found: Counter[tuple[str, str]]) -> int:
    """Adds to the counts by form, and gives the number of names."""
    rng = random.Random(package)
    with Client(project(package)) as client:
        symbols(client, "", 1)
        names = sorted(set(symbols(client, "", 0)))
        for form in (*FORMS, CORRECT):
            labels = sorted({label(name, form) for name in names})
            distinct = sorted({label(name, form): name for name in names}.values())
            for query, meant in cases(form, distinct, CASES, rng):
                ours = list(dict.fromkeys(label(name, form) for name in symbols(client, query, 200)))
                rankings = (ours, by_fzf(query.replace("::", "."), labels), by_edit_distance(query, labels))
                asked[form.example] += 1
                for contestant, ranking in zip(CONTESTANTS, rankings, strict=True):
                    found[form.example, contestant] += label(meant, form) in ranking[: 1 if form is CORRECT else TOP]
    return len({name.name for name in names})


def main() -> int:
    peers.with_python_packages(*PACKAGES)
    asked: Counter[str] = Counter()
    found: Counter[tuple[str, str]] = Counter()
    for package in TUNE if sys.argv[1:] == ["tune"] else REPORT:
        print(f"{package}: {measure(package, asked, found):,} names")

    def show(title: str, forms: Sequence[Form]) -> float:
        total = sum(asked[form.example] for form in forms)
        shares = [sum(found[form.example, who] for form in forms) / total for who in CONTESTANTS]
        row([title, total, *(f"{share:.1%}" for share in shares)])
        return shares[0]

    header("query for parseHttpHeader", "queries", *CONTESTANTS)
    for form in FORMS:
        show(f"`{form.example}`", [form])
    overall, correct = show("all, in the top five", FORMS), show("typed correctly, first", [CORRECT])
    return 0 if overall >= TARGET and correct == 1 else 1


if __name__ == "__main__":
    sys.exit(main())
