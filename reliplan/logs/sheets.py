"""What every kind of file becomes: numbered rows of cells, and the marks that lie on them."""

import datetime
import numbers
import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Literal

import attrs

from ..base import limits
from ..base.wording import brief

Cell = str | float | datetime.timedelta
"""A whole number or a date is its text. A float is a number whose decimal mark is not in doubt."""
Row = tuple[int, Sequence[Cell]]
MarkKind = Literal["comment", "margin", "struck", "crossed", "placeholder", "merged", "coloured", "unit"]

TOO_MANY_ROWS = f"has more than {limits.LOG_ROWS} rows, which is the limit. Merge like rows with a count column."
MOST_COLUMNS = 2000


@attrs.frozen
class Mark:
    """Something that a workbook shows about a cell, apart from its value."""

    kind: MarkKind
    row: int
    column: int
    """Counted from 0."""
    text: str = ""


@attrs.frozen
class Sheet:
    """Rows that can be read more than once. A text file gives one sheet for each possible separator."""

    file: str
    rows: Callable[[], Iterator[Row]]
    separator: str | None = None
    tab: str | None = None
    """Its name in a workbook."""
    hidden: bool = False
    marks: Sequence[Mark] = ()

    @property
    def name(self) -> str:
        if self.tab is None:
            return self.file
        return f'{self.file}, sheet "{brief(self.tab)}"'


def column_letters(index: int) -> str:
    """0 is A and 26 is AA, as in a spreadsheet."""
    higher, last = divmod(index, 26)
    letter = chr(ord("A") + last)
    return column_letters(higher - 1) + letter if higher else letter


def column_index(letters: str) -> int:
    index = 0
    for letter in letters.upper():
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def cell_place(name: str) -> tuple[int, int]:
    """The row and the column of a cell such as C3."""
    found = re.fullmatch(r"\$?([A-Za-z]{1,3})\$?(\d{1,9})", name)
    if found is None:
        raise ValueError(f"{name} names no cell")
    return int(found[2]), column_index(found[1])


def as_cell(value: object) -> Cell:
    """A value from a workbook, a data frame or a program, as a cell."""
    if isinstance(value, str):
        return value
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, numbers.Integral):
        return str(value) if abs(int(value)) < 10**40 else "a huge number"
    if isinstance(value, numbers.Real | Decimal):
        return _as_number(value)
    if isinstance(value, datetime.time):
        return datetime.datetime.combine(datetime.date.min, value.replace(tzinfo=None)) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return value
    return str(value)


def _as_number(value: numbers.Real | Decimal) -> Cell:
    if value != value:
        return ""
    # Going through text keeps a 32-bit 0.1 from becoming 0.10000000149.
    number = float(str(value)) if hasattr(value, "dtype") else float(value)
    if number.is_integer() and abs(number) < 1e15:
        return str(int(number))
    return number
