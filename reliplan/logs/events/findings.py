"""What reading the rows brings up, apart from their events."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import attrs

from ..sheets import cell_name
from ..table import Column

MOST_OTHER_ROWS = 12


class NoResultError(Exception):
    """The row has no result yet: it is a unit that waits for its test, or no unit at all."""


@attrs.define
class Findings:
    ignored_cells: Collection[tuple[int, int]]
    _problems: dict[Column, dict[int, str]] = attrs.field(factory=dict)
    """For each column, by row: the doubt about a cell."""
    spans: dict[int, tuple[float, float]] = attrs.field(factory=dict)
    """By row: the start and the end that gave its time."""
    downtimes: dict[int, dict[Column, float]] = attrs.field(factory=dict)
    """By row and column: downtime that stands beside a time, which may or may not leave it out."""
    taken_off: dict[int, dict[Column, float]] = attrs.field(factory=dict)
    """The same, where it was taken off the time between a start and an end."""
    parts: dict[int, list[float | None]] = attrs.field(factory=dict)
    """By row: the time in each column, where several give the row's time together."""
    cut_short: set[int] = attrs.field(factory=set)
    """The rows whose time goes on past their failure, and was counted only up to it."""
    unread_meters: set[int] = attrs.field(factory=set)
    """The rows of repairs that give no reading, and were given that of their failure."""
    whole_days: bool = False
    """Whether a time came from dates with no time of day."""

    def ask(self, row: int, column: Column, problem: str) -> None:
        """`problem` goes on from the column's name, and ends with the first half of the cure."""
        if (row, column.index) not in self.ignored_cells:
            self._problems.setdefault(column, {}).setdefault(row, problem)

    def questions(self) -> Iterator[str]:
        """One message for each column."""
        return (about_cells(column, problems) for column, problems in self._problems.items())


def about_cells(column: Column, problems: Mapping[int, str], *, or_column: bool = False) -> str:
    """One message for the problems of a column, by row. Only a column that is not read can be ignored as a cure."""
    row, *others = problems
    message = f'In row {row}, {column} {problems[row]}, or add --ignore "cell {cell_name(row, column.index)}"'
    if or_column:
        message += f' (for every row, --ignore "{column.label}")'
    return f"{message}.{see_also(others)}"


def see_also(rows: Sequence[int]) -> str:
    """The end of a message that holds for these rows too."""
    if not rows:
        return ""
    numbers = ", ".join(map(str, rows[:MOST_OTHER_ROWS]))
    noun = "row" if len(rows) == 1 else "rows"
    if len(rows) > MOST_OTHER_ROWS:
        numbers += " and more"
    return f" See also {noun} {numbers}."
