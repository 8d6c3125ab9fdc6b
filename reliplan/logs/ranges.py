"""Cells that name several units or periods by their numbers: "IS-001 to IS-020", "1-30, 41", "Weeks 1-3"."""

import re

import attrs

from .cells import text_of
from .dates import is_date
from .sheets import Cell
from .vocabulary import spelling

_RANGE = re.compile(r"(?P<stem>.*?)(?P<first>\d{1,9}) ?(?:[-–~〜]|\.{2,3}|to|bis) ?(?P=stem)?(?P<last>\d{1,9})\D*")
_NAME = re.compile(r"(?P<stem>.*?)(?P<first>\d{1,9})")


@attrs.frozen(order=True)
class Range:
    stem: str
    """What stands before the number."""
    first: int
    last: int

    @property
    def size(self) -> int:
        return self.last - self.first + 1


def ranges_in(cell: Cell) -> list[Range]:
    """A range for each part of the cell, of size 1 for a lone name. Empty if any part is neither."""
    if is_date(cell):
        return []
    ranges: list[Range] = []
    for part in re.split(r"[,;、] ?", text_of(cell)[:2000]):
        found = _range_in(part[:100])
        if found is None:
            return []
        stem = found.stem or (ranges[-1].stem if ranges else "")  # As in "A1, 2, 5".
        ranges.append(attrs.evolve(found, stem=stem))
    return ranges


def _range_in(text: str) -> Range | None:
    span = _RANGE.fullmatch(text)
    if span and int(span["first"]) < int(span["last"]):
        return Range(spelling(span["stem"]), int(span["first"]), int(span["last"]))
    name = _NAME.fullmatch(text)
    return Range(spelling(name["stem"]), int(name["first"]), int(name["first"])) if name else None
