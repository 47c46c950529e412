#!/usr/bin/env python3
"""How often the intended file is first, or among the first five, beside fzf and frizbee.

Usage: benches/symbols_paths.py [tuning]

The files are chosen at random, tests and docs too. Any file that gives the same query is a right answer.
"""

from __future__ import annotations

import random
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import PurePosixPath as Path

import peers
from lsp_client import Client
from relevance_corpora import SETS, tree
from symbols_quality import TOP, by_frizbee
from symbols_queries import PACKAGES, misspelt
from timing import header, row

CASES = 50
CONTESTANTS = ("nearmiss", "fzf", "frizbee")
Forms = dict[str, Callable[[Path], str]]


def prefix(text: str) -> str:
    return text[: max(4, len(text) * 2 // 3)]


CORRECT: Forms = {
    "request.py": lambda path: path.name,
    "request": lambda path: path.stem,
    "requ": lambda path: prefix(path.stem),
    "http/request": lambda path: f"{path.parent.name}/{path.stem}",
    "htt/requ": lambda path: f"{path.parent.name[:3]}/{prefix(path.stem)}",
    "http request": lambda path: f"{path.parent.name} {path.stem}",
    "request http": lambda path: f"{path.stem} {path.parent.name}",
    "httprequest": lambda path: f"{path.parent.name}{path.stem}",
}
MISTYPED: Forms = {"reqeust.py": CORRECT["request.py"], "http/reqeust": CORRECT["http/request"]}


def by_fzf(query: str, labels: Sequence[str]) -> list[str]:
    command = [peers.debian("fzf"), "-i", "--scheme=path", "--filter", query]
    return subprocess.run(command, input="\n".join(labels), capture_output=True, text=True).stdout.splitlines()


def paths(client: Client, query: str, limit: int) -> list[str]:
    return [path["label"] for path in client.request("nearmiss/paths", {"query": query, "limit": limit})["paths"]]


def main() -> int:
    peers.with_python_packages(*PACKAGES)
    asked, found = Counter[str](), Counter[tuple[str, str, int]]()
    for project in SETS["tuning" if sys.argv[1:] == ["tuning"] else "report"]:
        rng = random.Random(project.package)
        with Client(tree(project)) as client:
            client.wait_until_ready()
            labels = sorted(paths(client, "", 0), key=lambda label: (len(label), label))
            nested = [label for label in labels if "/" in label]
            for form, ask in (CORRECT | MISTYPED).items():
                texts = (ask(Path(label)) for label in rng.sample(nested, len(nested)))
                queries = ((misspelt(text, rng) if form in MISTYPED else text, text) for text in texts)
                chosen = [(query, text) for query, text in queries if query][:CASES]
                frizbee = by_frizbee([query for query, _ in chosen], labels)
                for (query, meant), theirs in zip(chosen, frizbee, strict=True):
                    asked[form] += 1
                    rankings = (paths(client, query, TOP), by_fzf(query, labels), theirs)
                    for contestant, ranking in zip(CONTESTANTS, rankings, strict=True):
                        answers = [ask(Path(label)) for label in ranking[:TOP]]
                        found.update((form, contestant, top) for top in (1, TOP) if meant in answers[:top])

    def share(forms: Sequence[str], contestant: str, top: int) -> float:
        return 100 * sum(found[form, contestant, top] for form in forms) / sum(asked[form] for form in forms)

    header("% first / in the top five, for lib/http/request.py", "queries", *CONTESTANTS)
    for title, group in (("typed correctly", CORRECT), ("mistyped", MISTYPED)):
        for name, forms in (*((f"`{form}`", [form]) for form in group), (title, list(group))):
            cells = (f"{share(forms, who, 1):.1f} / {share(forms, who, TOP):.1f}" for who in CONTESTANTS)
            row([name, sum(asked[form] for form in forms), *cells])
    first = [share(list(CORRECT), who, 1) for who in CONTESTANTS]
    return 0 if first[0] > max(first[1:]) else 1


if __name__ == "__main__":
    sys.exit(main())
