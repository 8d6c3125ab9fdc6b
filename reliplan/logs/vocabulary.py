"""The words that logs use, from the files in words/. A new language is one more file there."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from importlib.resources import files
from typing import Any

import attrs
import tomli

_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
# Shorter words turn up inside longer ones by chance, as "ort" does in "Report".
_SHORTEST_LATIN_STEM = 4


@lru_cache(maxsize=8192)
def plain(text: str) -> str:
    """Lower-case words, without punctuation."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def spelling(text: str) -> str:
    """One spelling for all ways to write a word: "S/N" is "sn". A tick or a cross is itself."""
    return plain(text).replace(" ", "") or text.strip().replace("\ufe0f", "")


@attrs.frozen
class Phrases:
    """A list of words to look for in plain text."""

    whole: tuple[str, ...] = ()
    """These count only as words of their own."""
    stems: tuple[str, ...] = ()
    """These count inside a longer word too, as their language joins words."""

    def __add__(self, other: "Phrases") -> "Phrases":
        return Phrases(self.whole + other.whole, self.stems + other.stems)


@attrs.frozen
class Vocabulary:
    """All the languages together. Each mapping's keys are spellings."""

    titles: Mapping[str, str]
    """The kind of column that each title names."""
    states: Mapping[str, str]
    units: Mapping[str, str]
    """The English name of each unit of time or of use."""
    lists: Mapping[str, Phrases]
    """Every list, by its table and key, such as "cells.yes"."""
    months: Mapping[str, int]


def _split(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]


def _phrases(words: Iterable[str], compounds: bool) -> Phrases:
    whole, stems = [], []
    for word in (plain(word) or word for word in words):
        is_latin = word[0] < "\u0370"
        if compounds and (not is_latin or len(word) >= _SHORTEST_LATIN_STEM):
            stems.append(word)
        else:
            whole.append(word)
    return Phrases(tuple(whole), tuple(stems))


def languages() -> dict[str, dict[str, Any]]:
    """The contents of each language's file."""
    paths = sorted((files(__package__) / "words").iterdir(), key=lambda path: path.name)
    return {path.name: tomli.loads(path.read_text("utf-8")) for path in paths if path.name.endswith(".toml")}


def _load() -> Vocabulary:
    meanings: dict[str, dict[str, str]] = defaultdict(dict)
    lists: dict[str, Phrases] = defaultdict(Phrases)
    months: dict[str, int] = {}
    for language in languages().values():
        compounds = language.pop("compounds")
        for table, entries in language.items():
            for key, text in entries.items():
                phrases = _phrases(_split(text), compounds)
                lists[f"{table}.{key}"] += phrases
                for word in phrases.whole + phrases.stems:
                    meanings[table][word.replace(" ", "")] = key
        for number, name in enumerate(_split(language.get("cells", {}).get("months", "")), 1):
            months[plain(name)] = number
    return Vocabulary(meanings["titles"], meanings["states"], meanings["units"], dict(lists), months)


WORDS = _load()


@lru_cache
def spellings(name: str) -> frozenset[str]:
    """The words of one list, to compare a whole cell or title with."""
    phrases = WORDS.lists[name]
    return frozenset(word.replace(" ", "") for word in phrases.whole + phrases.stems)


@lru_cache
def finder(*names: str, before: str = "", after: str = "") -> re.Pattern[str]:
    """A pattern for the words of these lists in plain text, longest first, between two other patterns."""
    phrases = sum((WORDS.lists[name] for name in names), Phrases())
    choices = []
    for length in sorted({len(word) for word in phrases.whole + phrases.stems}, reverse=True):
        # One pair of edges for all words of a length compiles several times faster than a pair for each.
        if whole := [re.escape(word) for word in phrases.whole if len(word) == length]:
            choices.append(rf"(?<![a-zß-ÿ])(?:{'|'.join(whole)})(?![a-zß-ÿ])")
        choices += [re.escape(word).replace(r"\ ", " ?") for word in phrases.stems if len(word) == length]
    either = "|".join(choices)
    return re.compile(f"{before}(?:{either}){after}")


def unit_name(word: str) -> str:
    """The name that all spellings of a unit share. One that is not listed is known by its singular."""
    return WORDS.units.get(word, word.removesuffix("s"))


def seconds_in(word: str) -> int | None:
    """The length of a unit, if it is one of time that can be converted."""
    return _SECONDS.get(WORDS.units.get(word, ""))


def is_unit(word: str, time_unit: str | None = None) -> bool:
    """Whether a plain word is a known unit of time or of use, or the plan's own."""
    return word in WORDS.units or (bool(word) and unit_name(word) == unit_name(plain(time_unit or "")))


def leading_unit(word: str, time_unit: str | None) -> str:
    """The unit that a word is or, in a script with no spaces, starts with."""
    if is_unit(word, time_unit):
        return word
    starts = (word[:length] for length in range(len(word) - 1, 0, -1) if not word[length].isascii())
    return next((start for start in starts if is_unit(start, time_unit)), "")


def on_one_clock(first: str, second: str) -> bool:
    """Whether an amount of one unit can be stated in the other."""
    return unit_name(first) == unit_name(second) or bool(seconds_in(first) and seconds_in(second))


def is_measure(word: str) -> bool:
    """Whether a plain word is a physical unit other than one of time."""
    units = spellings("measures.units")
    return word in units or (word[:1] in spellings("measures.prefixes") and word[1:] in units)


def stems(text: str) -> set[str]:
    """The start of each longer word, which "opens" and "Opening" share."""
    return set(re.findall(r"\b\w{4}", plain(text)))
