"""A sheet with the cell above in place of each ditto mark."""

from collections.abc import Iterator, Sequence

import attrs

from .header import Candidate, first_rows
from .sheets import Cell, Row, Sheet

# A plain quote may be an inch, or a slip in a text file.
_MARKS = frozenset("〃″")


def written_out(found: Candidate) -> Sheet:
    """A remark keeps its mark: below a failure's, it is a sign of another failure, whatever the words."""
    sheet = found.sheet
    remarks = {place for place, (_, title) in enumerate(found.titles) if title.kind == "note"}
    if all(_MARKS.isdisjoint(cells) for _, cells in first_rows(sheet)):
        return sheet  # To go through every row would slow a long log. A later mark is refused or held.

    def rows() -> Iterator[Row]:
        above: Sequence[Cell] = ()
        for number, cells in sheet.rows():
            own = list(cells)
            for place, other in enumerate(above[: len(own)]):
                if own[place] in _MARKS and other != "" and place not in remarks:
                    own[place] = other
            above = own
            yield number, own

    return attrs.evolve(sheet, rows=rows)
