#!/usr/bin/env python3
"""How often the server's first hits are what the user meant, in the default order and by relevance.

Usage: benches/relevance.py {tuning,report} [--failures] [--project PACKAGE]...

Choose weights on `tuning` and publish `report`; they share no project. `--failures` is for `tuning` only.

The queries are seeded, and chosen without nearmiss. For each project there are:

- 100 correct words, each a random one of the distinct words and identifiers of a random file;
- 100 real misspellings of different words of the project, from the dictionary of codespell (by its
  contributors, derived from English Wikipedia's list, CC BY-SA 3.0);
- 50 types that universal-ctags finds, each with one random edit.

A line is meant if it holds the intended word, by smart case. "Of the first 20" is the meant share of the hits
shown, up to 20, averaged over the queries. A query with no hits scores 0. Any definition of a type
in the project's main language counts.

No query is dropped for being hard. Two kinds are counted apart: those beyond the `auto` budget, which no order
of the hits can be relied on to serve, and those that occur verbatim in the project, mostly inside a longer
word, where `closest` shows just those exact matches.

The targets apply to the queries within the budget, verbatim ones included, since an order can only rank what the
search finds. The figures over all queries are printed too, as they are what a user gets. The exit status is 1 if a
target is missed. "Best possible" is the score of the closest hits in a perfect order: where a word has fewer than
20 lines, other spellings of the same cost fill the page.
"""

from __future__ import annotations

import argparse
import random
import re
import statistics
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlparse

import peers
import relevance_corpora
from lsp_client import Client
from relevance_corpora import SETS, Project
from server import LIMIT, files_of, mistype
from timing import header, row

RELEVANCE = {"closest": True, "tight": True, "order": "relevance"}
ORDERS: dict[str, Mapping[str, object]] = {"default": {}, "relevance": RELEVANCE}
PERFECT = "best possible"
WORDS = 100
MISSPELLINGS = 100
TYPES = 50
FIRST_PAGE = 20
# A shorter word has no budget, so its search is exact in any order.
WORD = re.compile(r"\b[A-Za-z_]\w{4,29}\b", re.ASCII)
SUB_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
TYPE_KINDS = {"alias", "class", "enum", "interface", "struct", "talias", "type", "typedef", "union"}

# A file, and a line counted from 0.
Place = tuple[Path, int]


def holds(text: str, word: str) -> bool:
    return word in (text.lower() if word == word.lower() else text)


def distance(typed: str, meant: str) -> int:
    """The fewest insertions, deletions, substitutions and swaps of neighbours, by the smart case of `typed`."""
    meant = meant.lower() if typed == typed.lower() else meant
    table = [[i + j for j in range(len(meant) + 1)] for i in range(len(typed) + 1)]
    for i, a in enumerate(typed, 1):
        for j, b in enumerate(meant, 1):
            table[i][j] = min(table[i - 1][j] + 1, table[i][j - 1] + 1, table[i - 1][j - 1] + (a != b))
            if i > 1 and j > 1 and (a, b) == (meant[j - 2], typed[i - 2]):
                table[i][j] = min(table[i][j], table[i - 2][j - 2] + 1)
    return table[-1][-1]


def auto_budget(typed: str) -> int:
    """As in docs/queries.md. It is not asked of the server, so that every build gets the same populations."""
    return 0 if len(typed) <= 4 else 1 if len(typed) <= 8 else 2


@dataclass(frozen=True)
class Query:
    kind: str
    typed: str
    meant: str
    is_verbatim: bool
    definitions: frozenset[Place] = frozenset()

    @property
    def is_within_budget(self) -> bool:
        return distance(self.typed, self.meant) <= auto_budget(self.typed)


class Corpus:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.root = relevance_corpora.tree(project).resolve()
        self.texts = {path: path.read_bytes().decode(errors="replace") for path in files_of(self.root)}
        self.lines = {path: text.split("\n") for path, text in self.texts.items()}
        # Every query is made of word characters, so it occurs in the text just if it occurs in these.
        self.tokens = "\n".join({token for text in self.texts.values() for token in re.findall(r"\w+", text)})

    def rng(self, kind: str) -> random.Random:
        return random.Random(f"{self.project.package} {kind}")

    def words(self) -> list[Query]:
        rng, texts = self.rng("word"), list(self.texts.values())
        chosen: set[str] = set()
        while len(chosen) < WORDS:
            if words := sorted(set(WORD.findall(rng.choice(texts)))):
                chosen.add(rng.choice(words))
        return [Query("word", word, word, True) for word in sorted(chosen)]

    def misspellings(self) -> list[Query]:
        words = {word.lower() for word in SUB_WORD.findall(self.tokens)}
        entries = sorted(entry for entry in relevance_corpora.misspellings().items() if entry[1] in words)
        self.rng("misspelling").shuffle(entries)
        chosen: dict[str, str] = {}
        for typed, meant in entries:
            if len(chosen) < MISSPELLINGS:
                chosen.setdefault(meant, typed)
        return [Query("misspelling", typed, meant, holds(self.tokens, typed)) for meant, typed in chosen.items()]

    def definitions(self) -> dict[str, set[Place]]:
        options = ["--options=NONE", "--quiet", "-Rx", "--_xformat=%N\t%K\t%n\t%F", "--extras=-{anonymous}"]
        command = [peers.debian("ctags"), *options, f"--languages={self.project.language}"]
        tags = subprocess.run(command, cwd=self.root, capture_output=True, check=True).stdout.decode(errors="replace")
        places: dict[str, set[Place]] = defaultdict(set)
        for tag in tags.splitlines():
            name, *fields = tag.split("\t")
            if WORD.fullmatch(name) and len(fields) == 3 and fields[0] in TYPE_KINDS:
                place = (self.root / fields[2], int(fields[1]) - 1)
                if name in self.line(place):
                    places[name].add(place)
        return places

    def types(self) -> list[Query]:
        rng, definitions, queries = self.rng("type"), self.definitions(), []
        for meant in rng.sample(sorted(definitions), TYPES):
            while distance(typed := mistype(meant, rng), meant) == 0:
                pass
            queries.append(Query("type", typed, meant, holds(self.tokens, typed), frozenset(definitions[meant])))
        return queries

    def line(self, place: Place) -> str:
        path, number = place
        return self.lines[path][number]


@dataclass(frozen=True)
class Hit:
    place: Place
    cost: int
    preview: str
    is_meant: bool


@dataclass(frozen=True)
class Outcome:
    """A query's first page of hits, in each of the `ORDERS` and in the `PERFECT` one."""

    query: Query
    hits: Mapping[str, Sequence[Hit]]


def search(client: Client, corpus: Corpus, query: Query, options: Mapping[str, object]) -> list[Hit]:
    result = client.request("nearmiss/search", {"pattern": query.typed, "limit": LIMIT, **options})
    assert not result["skipped"], result["skipped"]
    hits = []
    for hit in result["hits"]:
        place = (Path(unquote(urlparse(hit["uri"]).path)), hit["range"]["start"]["line"])
        # A preview may be clipped, so the line comes from the file.
        hits.append(Hit(place, hit["cost"], hit["preview"]["text"], holds(corpus.line(place), query.meant)))
    return hits


def first_pages(client: Client, corpus: Corpus, query: Query) -> Outcome:
    hits = {order: search(client, corpus, query, options) for order, options in ORDERS.items()}
    closest = search(client, corpus, query, {"closest": True, "limit": 0})
    hits[PERFECT] = sorted(closest, key=lambda hit: (hit.place not in query.definitions, not hit.is_meant))
    return Outcome(query, {order: all_hits[:FIRST_PAGE] for order, all_hits in hits.items()})


def run(corpus: Corpus) -> list[Outcome]:
    queries = [*corpus.words(), *corpus.misspellings(), *corpus.types()]
    with Client(corpus.root) as client:
        client.wait_until_ready()
        assert client.status()["files"] == len(corpus.texts), "the server sees other files than the benchmark"
        return [first_pages(client, corpus, query) for query in queries]


def meant_share(_: Query, hits: Sequence[Hit]) -> float:
    return statistics.fmean(hit.is_meant for hit in hits) if hits else 0


def first_is_meant(_: Query, hits: Sequence[Hit]) -> float:
    return bool(hits) and hits[0].is_meant


def definition_in_top_3(query: Query, hits: Sequence[Hit]) -> float:
    return any(hit.place in query.definitions for hit in hits[:3])


@dataclass(frozen=True)
class Measure:
    name: str
    kind: str
    score: Callable[[Query, Sequence[Hit]], float]
    target: float

    def mean(self, outcomes: Sequence[Outcome], order: str) -> float:
        return statistics.fmean(self.score(o.query, o.hits[order]) for o in outcomes if o.query.kind == self.kind)


MEASURES = [
    Measure("correct word: meant, of the first 20", "word", meant_share, 1),
    Measure("mistyped: the first hit is meant", "misspelling", first_is_meant, 0.97),
    Measure("mistyped: meant, of the first 20", "misspelling", meant_share, 0.95),
    Measure("a mistyped type's definition is in the top 3", "type", definition_in_top_3, 0.95),
]
HEADLINE = "Within the budget"
POPULATIONS: dict[str, Callable[[Query], bool]] = {
    HEADLINE: lambda query: query.is_within_budget,
    "All queries": lambda _: True,
    "Within the budget, and no typo that occurs verbatim": (
        lambda query: query.is_within_budget and (query.kind == "word" or not query.is_verbatim)
    ),
}


def print_failures(corpus: Corpus, outcomes: Sequence[Outcome]) -> None:
    """Each query that scores less than 1 by relevance. A `+` marks a meant line, and a `D` a definition."""
    for outcome in outcomes:
        query, hits = outcome.query, outcome.hits["relevance"]
        scores = {measure.name: measure.score(query, hits) for measure in MEASURES if measure.kind == query.kind}
        if notes := [f"{name} {score:.0%}" for name, score in scores.items() if score < 1]:
            notes += [] if query.is_within_budget else ["beyond the budget"]
            notes += ["occurs verbatim"] if query.is_verbatim and query.kind != "word" else []
            print(f"\n{corpus.project.package}: {query.typed} for {query.meant} ({'; '.join(notes)})")
            for hit in hits[:5]:
                mark = "D" if hit.place in query.definitions else "+" if hit.is_meant else " "
                where = f"{hit.place[0].relative_to(corpus.root)}:{hit.place[1] + 1}"
                print(f"  {mark} {hit.cost} {where}: {hit.preview.strip()[:120]}")
            for path, number in sorted(query.definitions)[:3]:
                print(f"  defined at {path.relative_to(corpus.root)}:{number + 1}")


def print_counts(results: Mapping[str, Sequence[Outcome]]) -> None:
    hard = ["beyond the budget", "verbatim"]
    header("project", "correct words", "misspellings", *hard, "mistyped types", *hard)
    for name, outcomes in results.items():
        counts = [sum(outcome.query.kind == "word" for outcome in outcomes)]
        for kind in ("misspelling", "type"):
            queries = [outcome.query for outcome in outcomes if outcome.query.kind == kind]
            counts += [len(queries), sum(not q.is_within_budget for q in queries), sum(q.is_verbatim for q in queries)]
        row([name, *counts])


def print_scores(title: str, results: Mapping[str, Sequence[Outcome]]) -> None:
    print(f"\n## {title}\n\nPercent, in the default order / by relevance.")
    header("project", *(measure.name for measure in MEASURES))
    for name, outcomes in results.items():
        row([name, *(" / ".join(f"{m.mean(outcomes, order) * 100:.1f}" for order in ORDERS) for m in MEASURES)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("set", choices=SETS)
    parser.add_argument("--failures", action="store_true", help="print each failed query with its top five hits")
    parser.add_argument("--project", action="append", metavar="PACKAGE", help="only this project of the set")
    arguments = parser.parse_args()
    projects = {project.package: project for project in SETS[arguments.set]}
    if unknown := set(arguments.project or ()) - projects.keys():
        parser.error(f"{arguments.set} has {', '.join(projects)}, and no {', '.join(sorted(unknown))}")
    if arguments.failures and arguments.set != "tuning":
        parser.error("--failures is for the tuning set only: weights must not be fitted to the reported projects")

    results: dict[str, list[Outcome]] = {}
    for package in arguments.project or projects:
        corpus = Corpus(projects[package])
        megabytes = sum(path.stat().st_size for path in corpus.texts) / 1e6
        name = f"{package} {corpus.project.version} ({corpus.project.language}, {megabytes:.1f} MB)"
        results[name] = run(corpus)
        if arguments.failures:
            print_failures(corpus, results[name])
    results["overall"] = [outcome for outcomes in results.values() for outcome in outcomes]

    print("\n## Queries")
    print_counts(results)
    for title, includes in POPULATIONS.items():
        print_scores(title, {name: [o for o in outcomes if includes(o.query)] for name, outcomes in results.items()})

    print(f"\n## Targets\n\n{HEADLINE}, by relevance.")
    header("measure", "target", "overall", PERFECT, "holds")
    headline, is_met = [outcome for outcome in results["overall"] if POPULATIONS[HEADLINE](outcome.query)], True
    for measure in MEASURES:
        mean = measure.mean(headline, "relevance")
        figures = [f"{measure.target:.0%}", f"{mean:.1%}", f"{measure.mean(headline, PERFECT):.1%}"]
        row([measure.name, *figures, "yes" if mean >= measure.target else "NO"])
        is_met &= mean >= measure.target
    sys.exit(not is_met)


if __name__ == "__main__":
    main()
