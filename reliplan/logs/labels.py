"""Telling a title, a total or a sign-off line from a row of results, by the cell that it starts with."""

import re
from collections.abc import Sequence
from functools import lru_cache

from .cells import tidy
from .sheets import Cell
from .titles import read_title
from .vocabulary import finder, plain, spelling, spellings

TALLIES = ("failed", "passed", "tested", "count")
"""Labels that state a number of units."""
ALWAYS = ("total", "statistic", "colon", "state", "loose_state", *TALLIES)
"""Labels that no row of results starts with."""

_DIGITS_ALIKE = str.maketrans("123456789", "0" * 9)


def first_filled(cells: Sequence[Cell]) -> int:
    """The index of the first cell that holds anything, or -1."""
    for index, cell in enumerate(cells):
        if cell != "" and not str(cell).isspace():
            return index
    return -1


def is_wordy(cell: Cell) -> bool:
    """Whether a cell is words with no digit in them."""
    return isinstance(cell, str) and not re.search(r"\d", cell)


def label_kind(cell: Cell) -> str:
    """ "total", "statistic", a kind of title, "colon" for any other label, or empty if the cell is none."""
    if not isinstance(cell, str):
        return ""
    return _label_kind(cell[:100].translate(_DIGITS_ALIKE))  # So that all serial numbers share a place in the cache.


@lru_cache(maxsize=4096)
def _label_kind(shape: str) -> str:
    text = tidy(shape)
    # In "SN:001" and "12:30" the colon is part of the value.
    before_colon = re.match(r"([^:]*[^\W\d][^:\d]*):(?!0)|([^:\x00-\x7f]+):", text)
    label = (before_colon[1] or before_colon[2]) if before_colon else text
    has_colon = label != text
    if spelling(label) in spellings("parts.statistics"):
        return "statistic"
    if not has_colon and (len(plain(label)) < 3 and label.isascii()):
        return ""
    kind = read_title(label, None).kind
    if kind in TALLIES and "0" not in label:
        return kind
    if finder("parts.total", before="^", after=r"(?!\d)").search(plain(label)) and not re.search(r"[-_]0", label):
        return "total"
    if has_colon:
        return kind if kind == "state" else "colon"
    # "Pump" or "Spare" may well be a unit's name.
    return "" if "0" in label or kind in ("thing", "id", "unit", "cause", "holder", "station", "some_time") else kind
