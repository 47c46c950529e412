#!/usr/bin/env python3
"""How often the intended symbol is first, or among the first five, beside frizbee, fzf and edit distance.

Usage: benches/symbols_quality.py [tune]

Each project is a workspace of its own. Penalties must not be tuned on the reported projects: use `tune`.
The peers ignore case, and break ties by the shorter name. frizbee may have any number of typos.
"""

from __future__ import annotations

import random
import re
import shutil
import string
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import corpora
import peers
from lsp_client import Client, Json
from symbols_queries import CORRECT, FORMS, LOOSE_FORMS, PACKAGES, Form, Name, cases
from timing import header, row

# Debian's packages, in Python, Go, Rust and JavaScript.
TUNE = ("python3-sphinx", "golang-google-grpc-dev", "librust-syn-dev", "eslint")
REPORT = ("python3-django", "golang-golang-x-tools-dev", "librust-tokio-dev", "webpack")
CASES = 100
TOP = 5
# The share of strings of 8 to 12 random letters that must find nothing.
NONSENSE_TARGET = 0.95
CONTESTANTS = ("nearmiss", "frizbee", "fzf", "edit distance")
# Headings, and the keys of data files.
NOT_CODE = (15, 20)


def project(package: str) -> Path:
    return corpora.made_from(package, package, shutil.move)


def symbols(client: Client, query: str, limit: int) -> list[Name]:
    while not (result := client.request("nearmiss/symbols", {"query": query, "limit": limit}))["complete"]:
        time.sleep(0.2)
    # Selectors and the titles of tests are not identifiers either.
    found: Iterable[Json] = (symbol for symbol in result["symbols"] if re.fullmatch(r"[\w$]+", symbol["name"]))
    code = (symbol for symbol in found if symbol["kind"] not in NOT_CODE)
    return [Name(symbol["name"], symbol.get("containerName", "")) for symbol in code]


def label(name: Name, form: Form) -> str:
    """What tells one answer from another. A name that is defined many times is one answer."""
    return f"{name.container}.{name.name}" if form.is_qualified else name.name


def by_frizbee(queries: Sequence[str], labels: Sequence[str]) -> list[list[str]]:
    output = subprocess.check_output([peers.frizbee(), *queries], input="\n".join(labels), text=True)
    return [line.split("\t") for line in output.splitlines()]


def by_fzf(query: str, labels: Sequence[str]) -> list[str]:
    command = [peers.debian("fzf"), "-i", "--filter", query]
    return subprocess.run(command, input="\n".join(labels), capture_output=True, text=True).stdout.splitlines()


def by_edit_distance(query: str, labels: Sequence[str]) -> list[str]:
    from rapidfuzz import distance, process

    nearest = process.extract(query, labels, scorer=distance.OSA.distance, processor=str.lower, limit=TOP)
    return [found for found, *_ in nearest]


def is_typed_name(query: str, ranking: Sequence[str]) -> bool:
    """Whether the first answer is the query. One in lower case leaves the capitals open."""
    return bool(ranking) and query in (ranking[0], ranking[0].lower())


def measure(package: str, asked: Counter[str], found: Counter[tuple[str, str, int]]) -> int:
    """Adds to the counts by form, contestant and cut-off, and gives the number of names."""
    rng = random.Random(package)
    with Client(project(package)) as client:
        symbols(client, "", 1)
        names = sorted(set(symbols(client, "", 0)))
        for form in (*FORMS, CORRECT, *LOOSE_FORMS):
            labels = sorted({label(name, form) for name in names}, key=lambda text: (len(text), text))
            distinct = sorted({label(name, form): name for name in names}.values())
            chosen = cases(form, distinct, CASES, rng)
            # The peers know no separators, so they get the one that the labels have.
            dotted = [query.replace("::", ".") for query, _ in chosen]
            for (query, meant), plain, frizbee in zip(chosen, dotted, by_frizbee(dotted, labels), strict=True):
                ours = list(dict.fromkeys(label(name, form) for name in symbols(client, query, 200)))
                rankings = (ours, frizbee, by_fzf(plain, labels), by_edit_distance(plain, labels))
                asked[form.example] += 1
                if form is CORRECT:
                    found["typed name", "nearmiss", 1] += is_typed_name(query, ours)
                for contestant, ranking in zip(CONTESTANTS, rankings, strict=True):
                    for top in (1, TOP):
                        found[form.example, contestant, top] += label(meant, form) in ranking[:top]
        for _ in range(CASES):
            asked["nonsense"] += 1
            nonsense = "".join(rng.choices(string.ascii_lowercase, k=rng.randint(8, 12)))
            found["nonsense", "nearmiss", 0] += not symbols(client, nonsense, 200)
    return len({name.name for name in names})


def main() -> int:
    peers.with_python_packages(*PACKAGES)
    asked: Counter[str] = Counter()
    found: Counter[tuple[str, str, int]] = Counter()
    for package in TUNE if sys.argv[1:] == ["tune"] else REPORT:
        print(f"{package}: {measure(package, asked, found):,} names")

    def share(forms: Sequence[Form], contestant: str, top: int) -> float:
        return sum(found[form.example, contestant, top] for form in forms) / sum(asked[form.example] for form in forms)

    def show(title: str, forms: Sequence[Form]) -> None:
        cells = (f"{100 * share(forms, who, 1):.1f} / {100 * share(forms, who, TOP):.1f}" for who in CONTESTANTS)
        row([title, sum(asked[form.example] for form in forms), *cells])

    header("% first / in the top five, for parseHttpHeader", "queries", *CONTESTANTS)
    for title, forms in (("typos, words and abbreviations", FORMS), ("loose forms", LOOSE_FORMS)):
        for form in forms:
            show(f"`{form.example}`", [form])
        show(title, forms)
    show("all", FORMS + LOOSE_FORMS)
    show("typed correctly", [CORRECT])
    empty = found["nonsense", "nearmiss", 0] / asked["nonsense"]
    print(f"\n{empty:.1%} of random strings find nothing")
    correct = found["typed name", "nearmiss", 1] / asked[CORRECT.example]
    print(f"{correct:.1%} of correctly typed names are first, in any case for a query in lower case")
    every = FORMS + LOOSE_FORMS
    behind = [
        f"`{form.example}` in the top {top}"
        for form in every
        for top in (1, TOP)
        if share([form], "nearmiss", top) < share([form], "frizbee", top)
    ]
    print("behind frizbee:", ", ".join(behind) or "nowhere")
    is_ahead = share(every, "nearmiss", 1) > share(every, "frizbee", 1)
    return 0 if is_ahead and not behind and correct == 1 and empty >= NONSENSE_TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
