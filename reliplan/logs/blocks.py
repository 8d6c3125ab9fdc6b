"""A list that is folded into blocks side by side, to fit a page, as one list."""

import re
from collections.abc import Iterator, Sequence

import attrs

from .cells import is_empty, text_of
from .header import Candidate, first_rows
from .kinds import NAMES
from .sheets import Cell, Mark, Row, Sheet, column_letters

_MAY_NAME_UNITS = (*NAMES, "index", "holder", "station", "period", "step", "harmless", "number_of", "")


def unfolded(found: Candidate) -> tuple[Sheet, str] | None:
    """The sheet with each further block moved under its last row, and a warning of that; or None if it has none."""
    starts = _block_starts(found)
    if not starts:
        return None
    sheet, header_row = found.sheet, found.header[0][0]
    width = starts[1]
    depth = max(number for number, _ in sheet.rows()) - header_row

    def rows() -> Iterator[Row]:
        for number, cells in sheet.rows():
            yield number, cells[:width] if number >= header_row else cells
        for place, start in enumerate(starts[1:], 1):
            end = None if start == starts[-1] else start + width
            for number, cells in sheet.rows():
                if number > header_row and not is_empty(cells[start:end]):
                    yield number + place * depth, cells[start:end]

    def moved(mark: Mark) -> Mark:
        place = min(mark.column // width, len(starts) - 1) if mark.row > header_row else 0
        return attrs.evolve(mark, row=mark.row + place * depth, column=mark.column - starts[place])

    warning = (
        f"The list goes on in column {column_letters(width)}. Each further block was read as if it stood under the "
        f"one before, so messages call its first row {header_row + 1 + depth}, and so on."
    )
    return attrs.evolve(sheet, rows=rows, marks=[moved(mark) for mark in sheet.marks]), warning


def _block_starts(found: Candidate) -> list[int]:
    """Where each block starts, if the header repeats whole and the blocks' first columns name different units."""
    texts = [text for text, _ in found.titles]
    if len(found.header) != 1 or texts.count(texts[0]) < 2 or found.titles[0][1].kind not in _MAY_NAME_UNITS:
        return []
    width = texts.index(texts[0], 1)
    starts = list(range(0, len(texts), width))
    blocks = {tuple(_trimmed(texts[start : start + width])) for start in starts}
    if not texts[0] or len(blocks) > 1 or len(blocks.pop()) < 2:
        return []
    body = [cells for number, cells in first_rows(found.sheet) if number > found.header[0][0]]
    firsts = (text_of(cells[start]) for cells in body for start in starts if start < len(cells))
    names = [text for text in firsts if re.search(r"\d", text)]
    return starts if 1 < len(names) == len(set(names)) else []


def _trimmed(texts: Sequence[Cell]) -> Sequence[Cell]:
    return _trimmed(texts[:-1]) if texts and not texts[-1] else texts
