"""One tab of a workbook, while its values and what lies on them are put together."""

import datetime
import re
from decimal import Decimal
from functools import partial
from typing import Any

import attrs

from ...base import files, limits
from ..sheets import TOO_MANY_ROWS, Cell, Mark, Sheet, as_cell
from ..vocabulary import WORDS, plain

_LITERAL = r'"([^"]*)"|\\(.)'

Place = tuple[int, int]
"""A row, counted from 1, and a column, counted from 0."""


@attrs.define
class Tab:
    name: str
    hidden: bool = False
    values: list[list[Any]] = attrs.field(factory=list)
    """Every row from the first, and every column from A."""
    shown: dict[Place, Cell] = attrs.field(factory=dict)
    """Cells that show something other than their bare value: an error, a formula with no result, a unit."""
    merged_down: list[tuple[Place, int]] = attrs.field(factory=list)
    """The first cell of each merged range, and the range's last row."""
    marks: list[Mark] = attrs.field(factory=list)

    def format_number(self, place: Place, number: float, number_format: "NumberFormat") -> None:
        shown = number_format.show(number)
        if shown is not None:
            self.shown[place] = shown
        if number_format.other_unit:
            self.marks.append(Mark("unit", *place, number_format.other_unit))

    def as_sheet(self, file: str) -> Sheet:
        rows = {number: list(map(as_cell, values)) for number, values in enumerate(self.values, 1)}
        for place, cell in self.shown.items():
            _put(rows, place, cell)
        marks = [*self.marks, *self._fill_merged(rows)]
        filled = [(number, cells) for number, cells in sorted(rows.items()) if cells.count("") < len(cells)]
        return Sheet(file, partial(iter, filled), tab=self.name, hidden=self.hidden, marks=marks)

    def _fill_merged(self, rows: dict[int, list[Cell]]) -> list[Mark]:
        """A cell that spans several rows holds for each of them that has cells of its own."""
        in_use = {number for number, cells in rows.items() if any(cells)} if self.merged_down else set()
        marks = []
        for (first, column), last in self.merged_down:
            top = rows.get(first, [])
            if column >= len(top) or top[column] == "":
                continue
            for number in range(first + 1, min(last, len(rows)) + 1):
                if number in in_use:
                    _put(rows, (number, column), top[column])
                    marks.append(Mark("merged", number, column))
        return marks


def _put(rows: dict[int, list[Cell]], place: Place, cell: Cell) -> None:
    number, column = place
    cells = rows.setdefault(number, [])
    cells.extend([""] * (column + 1 - len(cells)))
    cells[column] = cell


def is_warning(rgb: str) -> bool:
    """Whether a colour that ends in RRGGBB is one of warning: red, pink, orange or bright yellow."""
    if not re.fullmatch(r"#?(?:[0-9a-f]{2}){3,4}", rgb, re.IGNORECASE):
        return False
    red, green, blue = bytes.fromhex(rgb[-6:])
    is_red = red - max(green, blue) > max(40, abs(green - blue))
    return is_red or (red >= green and red - blue > 150)


def is_black(rgb: str) -> bool:
    """Whether a fill that ends in RRGGBB blots its cell out."""
    return bool(re.fullmatch(r"#?(?:[0-9a-f]{2})?(?:[01][0-9a-f]){3}", rgb, re.IGNORECASE))


def check_size(rows: int, columns: int) -> None:
    """Every cell up to the last filled one takes memory, so one far-off cell can be too much."""
    if rows > limits.LOG_ROWS:
        raise files.UnreadableError(TOO_MANY_ROWS)
    if rows * columns > 4 * limits.LOG_ROWS:
        raise files.UnreadableError(
            f"has filled cells out to row {rows} and column number {columns}, which is too wide an area. "
            "Delete the stray cells, or save the log as CSV."
        )


@attrs.frozen
class NumberFormat:
    """What a cell's format adds to its number."""

    unit: str = ""
    """A unit of time, as in 0" min"."""
    is_clock: bool = False
    """Whether it shows hours, minutes or seconds and no date."""
    is_percent: bool = False
    other_unit: str = ""
    """Any other word after the number, as in 0.0" ozf"."""

    @classmethod
    def of(cls, code: str) -> "NumberFormat":
        section = code.split(";")[0]
        bare = re.sub(rf"{_LITERAL}|\[[^\]hms]*\]", "", section.lower())
        if re.search(r"[hms]\]?:[ms]|\[[hms]+\]", bare):
            return cls(is_clock=not re.search("[dy]", bare))
        if re.search("[dy]", bare):
            return cls()
        added = _text_added(section)
        if plain(added) in WORDS.units and "/" not in added:
            return cls(unit=plain(added))
        after = _text_added(re.sub(rf"^(?:{_LITERAL})*", "", section))
        return cls(is_percent="%" in bare, other_unit=after if re.search(r"[^\W\d]|[%℃℉]", after) else "")

    def show(self, number: float) -> Cell | None:
        """The number as a duration, a percentage or a time with its unit, or else None."""
        if self.is_clock and abs(number) < 1e6:
            return datetime.timedelta(milliseconds=round(number * 86_400_000))
        if self.unit:
            return f"{Decimal(repr(number)):e} {self.unit}"
        if self.is_percent:
            return f"{(Decimal(repr(number)) * 100).normalize():f}%"
        return None


def _text_added(code: str) -> str:
    return "".join(quoted or escaped for quoted, escaped in re.findall(_LITERAL, code)).strip()
