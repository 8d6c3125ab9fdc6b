"""A family's own columns: finding them by their titles, and holding a sheet to their units."""

import re
import unicodedata

from ..model.procedure import Column
from .vocabulary import is_measure, is_unit, plain, spelling

_EAST_ASIAN = re.compile(r"(?<![(\[\w])[\u2e80-\ud7ff]+(?![)\]])")
_IN_BRACKETS = re.compile(r"(.*?)\s*[(\[{](?:in )?([^)\]}]*)[)\]}]\s*")


def unit_in_title(title: str, column: Column) -> str | None:
    """The unit that a title gives this column, which may be empty; or None if it is not this column's title."""
    title = unicodedata.normalize("NFKC", title)  # East Asian keyboards type full-width brackets.
    unit = _unit_in(title, column)
    if unit is None and _EAST_ASIAN.search(title):  # As in "拉力 Pull force (N)".
        return _unit_in(_EAST_ASIAN.sub(" ", re.sub(r"\s+", " ", title)).strip(" /"), column)
    return unit


def _unit_in(title: str, column: Column) -> str | None:
    names = {spelling(name) for name in (column.name, column.title) if name}
    if spelling(title) in names:
        return ""
    own = (unicodedata.normalize("NFKC", name) for name in (column.name, column.title) if name)
    for name in sorted(own, key=len, reverse=True):
        if title.casefold().startswith(name.casefold()) and (rest := title[len(name) :].strip()):
            bracketed = _IN_BRACKETS.fullmatch(rest)
            if bracketed and not bracketed[1]:
                return bracketed[2].strip()
            unit = re.sub(r"^(?:[,/_]\s*|in\s+)", "", rest)
            is_apart = not title[len(name)].isalnum()
            if is_apart and (is_same_unit(unit, column.unit) or is_a_unit(unit)):
                return unit
    bracketed = _IN_BRACKETS.fullmatch(title)
    return bracketed[2].strip() if bracketed and spelling(bracketed[1]) in names else None


def is_a_unit(text: str) -> bool:
    words = plain(text.replace("%", "percent")).split()
    return len(text) < 12 and bool(words) and (is_measure(words[0]) or is_unit(words[0]))


def is_same_unit(written: str, declared: str) -> bool:
    """Letter case counts, as mN is not MN, unless a sheet has only capitals or only small letters."""
    first, second = (re.sub(r"[\s°.·*]", "", unicodedata.normalize("NFKC", each)) for each in (written, declared))
    first, second = (each.replace("μ", "u") for each in (first, second))
    is_prefixed = len(second) > 1 and second[0] in "mM" and second[1:] != second[1:].lower()
    return first == second or (not is_prefixed and first in (second.upper(), second.lower()))
