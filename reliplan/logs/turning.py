"""A table with its titles down the side and a column for each unit, lot or check, as one with a row for each."""

from collections.abc import Iterator, Sequence

import attrs

from .cells import is_number, text_of
from .header import first_rows
from .kinds import TIMES
from .labels import label_kind
from .sheets import Mark, Row, Sheet
from .states import state_in_words
from .titles import read_title

_ACROSS = ("lot", "date", "period", "holder", *TIMES)


def turned(sheet: Sheet) -> tuple[Sheet, str] | None:
    """The sheet with that table turned round, and a warning of that; or None if it has no such table."""
    table = _table_in(first_rows(sheet))
    if not (any(map(_holds_results, table)) or runs_across(sheet)):
        return None
    top, bottom = table[0][0], table[-1][0]
    width = max(len(cells) for _, cells in table)

    def rows() -> Iterator[Row]:
        yield from (row for row in sheet.rows() if row[0] < top)
        for column in range(width):
            yield top + column, [cells[column] if column < len(cells) else "" for _, cells in table]
        yield from ((below(number), cells) for number, cells in sheet.rows() if number > bottom)

    def below(number: int) -> int:
        return number + width - len(table)

    def moved(mark: Mark) -> Mark:
        if top <= mark.row <= bottom:
            return attrs.evolve(mark, row=top + mark.column, column=mark.row - top)
        return attrs.evolve(mark, row=below(mark.row)) if mark.row > bottom else mark

    warning = (
        f"Rows {top} to {bottom} have their titles down the side, and were read turned round. So messages call "
        f"column B row {top + 1}, and so on."
    )
    return attrs.evolve(sheet, rows=rows, marks=[moved(mark) for mark in sheet.marks]), warning


def runs_across(sheet: Sheet) -> bool:
    """Whether it has a table whose rows all start with titles, such as "Day, Mon, Tue" over "Failed, 0, 1".

    As it stands, one of its rows could pass for a header, and the word "Failed" for a result.
    """
    table = _table_in(first_rows(sheet))
    corner, *labels = [label_kind(cells[0]) for _, cells in table] or [""]
    if any(map(_holds_results, table)):
        are_results = all(state_in_words(cells[0]) for _, cells in table[1:])  # "Functional" is a title too.
        return len(labels) > 1 and all(labels) and not are_results
    return corner in _ACROSS and all(labels) and any(map(_holds_counts, table))


def _table_in(rows: Sequence[Row]) -> Sequence[Row]:
    """The unbroken run of rows round one that starts with a title for results, and goes on with several."""
    place = next((place for place, row in enumerate(rows) if _holds_results(row)), None)
    if place is None:
        place = next((place for place, row in enumerate(rows) if _holds_counts(row)), None)
    if place is None:
        return []
    first = last = place
    while first > 0 and rows[first - 1][0] == rows[first][0] - 1 and _filled(rows[first - 1]) > 2:
        first -= 1
    while last + 1 < len(rows) and rows[last + 1][0] == rows[last][0] + 1:
        last += 1
    return rows[first : last + 1]


def _holds_results(row: Row) -> bool:
    label, *cells = row[1]
    is_a_title = label_kind(label) == "state" or read_title(text_of(label), None).kind == "inspection"
    return is_a_title and sum(state_in_words(cell) is not None for cell in cells) > 1


def _holds_counts(row: Row) -> bool:
    label, *cells = row[1]
    return label_kind(label) in ("failed", "passed") and sum(map(is_number, cells)) > 1


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row[1])
