"""An inspection grid whose later checks go on under a header of their own, as on a printed page, as one grid."""

from collections.abc import Sequence
from functools import partial

import attrs

from .cells import is_blank, text_of
from .header import Candidate
from .sheets import Cell, Mark, Sheet
from .titles import read_title
from .vocabulary import spelling


def joined(found: Candidate, time_unit: str | None) -> tuple[Sheet, str] | None:
    """The sheet with each further block moved to the right of the first, and a warning of that; or None."""
    sheet, (header_row, header) = found.sheet, found.header[0]
    lead = next((place for place, (_, title) in enumerate(found.titles) if title.check_time), 0)
    if not lead or len(found.header) > 1 or time_unit is None:
        return None
    grid = _Grid(header_row, header, lead, time_unit)
    later = (number for number, cells in sheet.rows() if number > header_row and grid.has_new_checks(cells))
    first_later = next(later, None)
    if first_later is None:
        return None
    for number, cells in sheet.rows():
        grid.take(number, cells)
    warning = (
        f"The checks go on in row {first_later}. Each further block was read as if it stood to the right of the one "
        "before, so messages call its rows by the first block's numbers."
    )
    rows = partial(iter, sorted(grid.rows.items()))
    return attrs.evolve(sheet, rows=rows, marks=[grid.moved(mark) for mark in sheet.marks]), warning


class _Grid:
    """`lead` is the number of columns before the first check, which say whose row it is."""

    def __init__(self, header_row: int, header: Sequence[Cell], lead: int, time_unit: str) -> None:
        self.rows: dict[int, list[Cell]] = {}
        self._header_row = header_row
        self._lead = lead
        self._lead_titles = _spelt(header[:lead])
        self._time_unit = time_unit
        self._shifts = {_spelt(header[lead:]): 0}
        """For each block's titles, how far to the right its cells go."""
        self._shift = 0
        self._unmatched: dict[int, list[int]] = {}
        """For each later block, the rows of the first that it has not yet gone on with."""
        self._places: dict[int, tuple[int, int]] = {}
        """For each row of a later block, the row that it joins, and its shift."""

    def has_new_checks(self, cells: Sequence[Cell]) -> bool:
        return self._is_a_header(cells) and _spelt(cells[self._lead :]) not in self._shifts

    def _is_a_header(self, cells: Sequence[Cell]) -> bool:
        if _spelt(cells[: self._lead]) != self._lead_titles:
            return False
        return any(read_title(text_of(cell), self._time_unit).check_time for cell in cells[self._lead :])

    def take(self, number: int, cells: Sequence[Cell]) -> None:
        if number > self._header_row and self._is_a_header(cells):
            self._start_block(number, cells)
        elif self._shift:
            self._put(number, cells, self._row_for(number, cells))
        else:
            self.rows[number] = list(cells)
            for waiting in self._unmatched.values():
                waiting.append(number)

    def _start_block(self, number: int, cells: Sequence[Cell]) -> None:
        is_new = self.has_new_checks(cells)
        if is_new:
            widest = max(len(cells) for row, cells in self.rows.items() if row >= self._header_row)
            self._shifts[_spelt(cells[self._lead :])] = widest - self._lead
        self._shift = self._shifts[_spelt(cells[self._lead :])]
        if is_new:
            self._unmatched[self._shift] = [row for row in self.rows if row > self._header_row]
            self._put(number, cells, self._header_row)

    def _row_for(self, number: int, cells: Sequence[Cell]) -> int:
        """The earlier row that starts in the same way, or else the row's own number."""
        waiting = self._unmatched[self._shift]
        own = {place: spelling(text_of(cell)) for place, cell in enumerate(cells[: self._lead]) if not is_blank(cell)}
        for row in waiting if own else ():
            earlier = dict(enumerate(spelling(text_of(cell)) for cell in self.rows[row][: self._lead]))
            if own.items() <= earlier.items():
                waiting.remove(row)
                return row
        return number

    def _put(self, number: int, cells: Sequence[Cell], row: int) -> None:
        joins = self.rows.setdefault(row, list(cells[: self._lead]))
        start, marks = self._lead + self._shift, cells[self._lead :]
        joins += [""] * (start + len(marks) - len(joins))
        joins[start : start + len(marks)] = marks
        self._places[number] = (row, self._shift)

    def moved(self, mark: Mark) -> Mark:
        row, shift = self._places.get(mark.row, (mark.row, 0))
        return attrs.evolve(mark, row=row, column=mark.column + (shift if mark.column >= self._lead else 0))


def _spelt(cells: Sequence[Cell]) -> tuple[str, ...]:
    return tuple(spelling(text_of(cell)) for cell in cells if not is_blank(cell))
