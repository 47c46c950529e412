"""The queries of the side-by-side benchmark."""

from __future__ import annotations

import random
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import corpora


@dataclass(frozen=True)
class Query:
    """Swaps are off, since no peer has them."""

    patterns: tuple[str, ...]
    k: int
    fold: bool = False
    weights: str | None = None

    @property
    def is_literal(self) -> bool:
        return len(self.patterns) == 1 and re.fullmatch(r"[\w ,]+", self.patterns[0]) is not None

    def __str__(self) -> str:
        pattern = self.patterns[0]
        shown = f"`{pattern}`" if len(pattern) <= 32 else f"`{pattern[:16]}…` ({len(pattern)} characters)"
        if len(self.patterns) > 1:
            shown = f"{len(self.patterns):,} words"
        return shown + ", any case" * self.fold + (f", `{self.weights}` weights" if self.weights else "")


@dataclass(frozen=True)
class Suite:
    corpus: Callable[[], Path]
    queries: Callable[[], list[Query]]


def each(patterns: list[str], budgets: list[int], fold: bool = False, weights: str | None = None) -> list[Query]:
    return [Query((pattern,), k, fold, weights) for pattern in patterns for k in budgets]


SENTENCE = "the act of bringing together into one body, or of being so b"
LITERALS = ["which", "quartz", "American", "government", "characteristically", SENTENCE[:30], SENTENCE]
REGEXES = [
    "[Ss]ep[ae]rat[eo]",
    "1[6-9][0-9][0-9] Webster",
    "American|Canadian|Mexican",
    "(Am|Ca)(er|na)(ic|di)an",
    "Amer[a-z]*can",
    "A(mer|i)+can.*p(oli|cy)",
]


def english() -> list[Query]:
    return [*each(LITERALS + REGEXES, [1, 2]), *each(["shakespeare"], [1, 2], fold=True)]


def other_english() -> list[Query]:
    """A check on tuning to the queries above. The words are drawn at random from the text."""
    words = random.Random(1).sample(re.findall(r"\b[A-Za-z]{6,}\b", corpora.english().read_text()), 7)
    regexes = ["colou?red glass", "(north|south)ward", "[Pp]hilosoph(y|er|ical)", "inter[a-z]+tion"]
    return each([*words, "a kind of small boat", *regexes], [1, 2])


def other_budgets() -> list[Query]:
    return [
        *each(["American", "American|Canadian|Mexican", "Amer[a-z]*can"], [0]),
        *each(["government", "characteristically", SENTENCE], [3, 4]),
        *each(["government"], [2], weights="keyboard"),
        *each(["government"], [1], weights="code"),
    ]


def lists() -> list[Query]:
    words = sorted(set(re.findall(r"\b[a-z]{9,14}\b", corpora.english().read_text())))
    chosen = random.Random(1).sample(words, 10_000)
    return [Query(tuple(chosen[:count]), k) for count in (10, 100, 1_000, 10_000) for k in (0, 1)]


def russian() -> list[Query]:
    return [
        *each(["правительство", "математик", "Росси[яи]|Америк[аи]"], [1, 2]),
        *each(["достоевский"], [1, 2], fold=True),
    ]


def dna() -> list[Query]:
    read = "GCAGGATGAGTTACCAGCCACAGAATTCAGTATGTGGATACGCCCATTGCAGGCGGAACT"
    return [*each([read[:20]], [1, 2, 3]), *each([read], [2, 4])]


SUITES = {
    "english": Suite(corpora.english, english),
    "other-english": Suite(corpora.english, other_english),
    "budgets": Suite(corpora.english, other_budgets),
    "lists": Suite(corpora.english, lists),
    "russian": Suite(corpora.russian, russian),
    "dna": Suite(corpora.dna, dna),
}
