"""The ways in which people ask for a name, with real misspellings from codespell's dictionary."""

from __future__ import annotations

import functools
import importlib.resources
import random
import re
import string
from collections.abc import Callable, Sequence
from dataclasses import dataclass

PACKAGES = ("codespell==2.4.1", "rapidfuzz")
WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")


@dataclass(frozen=True, order=True)
class Name:
    name: str
    container: str = ""

    @property
    def words(self) -> list[str]:
        return [word.lower() for word in WORD.findall(self.name)]


@functools.cache
def misspellings() -> dict[str, list[str]]:
    """By the word that was meant."""
    table: dict[str, list[str]] = {}
    dictionary = importlib.resources.files("codespell_lib") / "data" / "dictionary.txt"
    for line in dictionary.read_text("utf-8").splitlines():
        typed, _, meant = line.partition("->")
        if re.fullmatch("[a-z]+", typed) and re.fullmatch("[a-z]+", meant):
            table.setdefault(meant, []).append(typed)
    return table


def misspelt(text: str, rng: random.Random) -> str | None:
    """`text` with one word misspelt, or None if the dictionary has none of its words."""
    known = [word for word in WORD.finditer(text) if word[0].lower() in misspellings()]
    if not known:
        return None
    word = rng.choice(known)
    typed = rng.choice(misspellings()[word[0].lower()])
    typed = typed.upper() if word[0].isupper() else typed.capitalize() if word[0].istitle() else typed
    return text[: word.start()] + typed + text[word.end() :]


def camel(words: Sequence[str]) -> str:
    return words[0] + "".join(word.capitalize() for word in words[1:])


def restyled(name: Name) -> str:
    return camel(name.words) if "_" in name.name else "_".join(name.words)


def reordered(name: Name, rng: random.Random) -> str:
    words = name.words
    turn = rng.randrange(1, len(words))
    return " ".join(words[turn:] + words[:turn])


def without_vowels(name: Name) -> str:
    """Each word keeps its first letter."""
    return camel([word[0] + re.sub("[aeiou]", "", word[1:]) for word in name.words])


def subsequence(name: Name, rng: random.Random) -> str | None:
    """A random 60% of the letters, of at least 8."""
    letters = "".join(name.words)
    kept = sorted(rng.sample(range(len(letters)), round(0.6 * len(letters))))
    return "".join(letters[index] for index in kept) if len(letters) >= 8 else None


def mistyped_abbreviation(name: Name, rng: random.Random) -> str | None:
    """Three letters of each word, and in one word the second and third swapped."""
    words = [word[:3] for word in name.words]
    swappable = [index for index, word in enumerate(words) if len(word) == 3 and word[1] != word[2]]
    if not swappable:
        return None
    index = rng.choice(swappable)
    words[index] = words[index][0] + words[index][2] + words[index][1]
    return camel(words)


def with_wrong_letter(text: str, rng: random.Random) -> str | None:
    """`text` with a lower-case letter after the first replaced by a random other."""
    places = [index for index, letter in enumerate(text) if index and letter.islower()]
    if not places:
        return None
    index = rng.choice(places)
    return text[:index] + rng.choice(string.ascii_lowercase.replace(text[index], "")) + text[index + 1 :]


def without_start(name: Name) -> str | None:
    """All but the first two letters, if that cuts into a word."""
    return name.name.lstrip("_")[2:] if len(name.words[0]) > 2 else None


@dataclass(frozen=True)
class Form:
    example: str
    fewest_words: int
    ask: Callable[[Name, random.Random], str | None]
    is_qualified: bool = False


CORRECT = Form("parseHttpHeader", 1, lambda name, _: name.name)
FORMS = (
    Form("praseHttpHeader", 1, lambda name, rng: misspelt(name.name, rng)),
    Form("parsehttpheader", 2, lambda name, _: "".join(name.words)),
    Form("parse_http_header", 2, lambda name, _: restyled(name)),
    Form("prase_http_header", 2, lambda name, rng: misspelt(restyled(name), rng)),
    Form("phh", 3, lambda name, _: "".join(word[0] for word in name.words)),
    Form("parHttHea", 2, lambda name, _: camel([word[:3] for word in name.words])),
    Form("http_haeder", 3, lambda name, rng: misspelt("_".join(name.words[1:]), rng)),
    Form("header parse http", 2, reordered),
    Form("haeder parse", 3, lambda name, rng: misspelt(f"{name.words[-1]} {name.words[0]}", rng)),
    Form("Server.start", 1, lambda name, _: f"{name.container}.{name.name}", is_qualified=True),
    Form("Server::strat", 1, lambda it, rng: (typed := misspelt(it.name, rng)) and f"{it.container}::{typed}", True),
)
# Forms that suit a ranker by alignment, such as frizbee.
LOOSE_FORMS = (
    Form("prsHttpHdr", 2, lambda name, _: without_vowels(name)),
    Form("asehtpedr", 2, subsequence),
    Form("praHttHea", 2, mistyped_abbreviation),
    Form("rseHttpHeader", 2, lambda name, _: without_start(name)),
    Form("prsHtxpHdr", 2, lambda name, rng: with_wrong_letter(without_vowels(name), rng)),
)


def cases(form: Form, names: Sequence[Name], count: int, rng: random.Random) -> list[tuple[str, Name]]:
    """Queries in this form, each with the name that it means. `names` must be in a fixed order."""
    found: list[tuple[str, Name]] = []
    for name in rng.sample(names, len(names)):
        is_suitable = len(name.words) >= form.fewest_words and (name.container or not form.is_qualified)
        if is_suitable and (query := form.ask(name, rng)):
            found.append((query, name))
            if len(found) == count:
                break
    return found
