"""The typed values of a row's cells. An error names the column, so that the reader can name the cell."""

import contextlib
import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property

import attrs

from ...model import procedure
from .. import dates
from ..cells import DASHES, CellError, Numbers, UnknownMarkError, is_blank, is_clock_format, is_error, marks_in, text_of
from ..proposal import Proposal
from ..sheets import Cell
from ..states import state_in_words
from ..table import Column
from ..vocabulary import plain, spellings, unit_name

Cells = Sequence[Cell]

# What "1.234" and "1,234" are when nothing else in the file tells. Where a mark is absent, the number is refused.
_USUAL_DECIMALS: dict[str | None, dict[str, bool]] = {",": {".": True, ",": False}, ";": {}}
# Nobody counts these to three decimals.
_WHOLE_UNITS = ("cycles", "operations", "actuations", "revolutions")
TIME_ROLES = ("time", "total_time", "last_ok", "start", "end", "downtime", "failure_time", "suspension_time")
COUNT_ROLES = ("count", "tested", "passed", "failures")
_NOT_WHOLE = "is not a whole number. Write one, such as 3."


class BadCellError(Exception):
    """A cell cannot be read. `message` goes on from the cell's text, and gives the cure."""

    def __init__(self, column: Column, message: object) -> None:
        super().__init__(message)
        self.column = column


@attrs.define(slots=False)
class Values:
    proposal: Proposal
    _numbers: Numbers = attrs.field(init=False)
    _units: dict[Column, str] = attrs.field(init=False)
    _unit_column: Column | None = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        proposal = self.proposal
        self._numbers = Numbers(proposal.needs.time_unit or "")
        self._unit_column = proposal.one("time_unit")
        time = proposal.one("total_time") or proposal.one("time") or proposal.one("end")
        stated = plain(proposal.given.settings.time_unit or "")
        usual = stated or (time.title.unit if time else "")
        self._units = {column: column.title.unit or usual for column in proposal.table.columns}
        if time and stated:
            self._units[time] = stated

    def check_unit(self, column: Column) -> None:
        """Refuse a column whose unit cannot be converted to the plan's, even if it has no rows yet."""
        unit = self._units[column]
        if not is_clock_format(unit) and not any(map(dates.is_date, column.sample)):
            try:
                self._numbers.converted(Decimal(1), unit)
            except CellError as error:
                raise BadCellError(column, error) from None

    @cached_property
    def _settled_numbers(self) -> Numbers:
        """A reader that knows the file's decimal mark. Finding it takes a pass over every row."""
        proposal = self.proposal
        columns = numeric_columns(proposal)
        marks: set[str] = set()
        for _, cells in proposal.table.body():
            for cell in (column.cell(cells) for column in columns):
                if (found := marks_in(cell)) - marks and not dates.is_date(cell):
                    marks |= found
        if not marks:
            usual = _USUAL_DECIMALS.get(proposal.table.sheet.separator, {".": True})
            is_whole = unit_name(plain(proposal.needs.time_unit or "")) in _WHOLE_UNITS and not proposal.needs.typed
            return attrs.evolve(self._numbers, decimals={".": False, ",": False, **usual} if is_whole else usual)
        return attrs.evolve(self._numbers, decimals={mark: mark in marks for mark in ".,"} if len(marks) == 1 else {})

    @cached_property
    def _date_order(self) -> dates.DateOrder | None:
        proposal = self.proposal
        columns = [column for column in proposal.table.columns if any(map(dates.is_date, column.sample))]
        shown = {dates.order_shown_by(column.cell(cells)) for _, cells in proposal.table.body() for column in columns}
        shown.discard(None)
        return proposal.given.settings.date_order or (shown.pop() if len(shown) == 1 else None)

    def _time(self, column: Column, cell: Cell, unit: str) -> float:
        try:
            try:
                return self._numbers.time(cell, unit)
            except UnknownMarkError:
                self._numbers = self._settled_numbers
                return self._numbers.time(cell, unit)
        except CellError as error:
            raise BadCellError(column, error) from None

    def time(self, column: Column | None, cells: Cells) -> float | None:
        """The time in the plan's unit, or None if there is none."""
        if column is None or is_blank(cell := cells[column.index]):
            return None
        unit = self._units[column]
        if self._unit_column and not (column.title.unit and column.kind in ("downtime", "last_ok", "cause")):
            unit = plain(text_of(cells[self._unit_column.index])) or unit
        return self._time(column, cell, unit)

    def total(self, columns: Sequence[Column], cells: Cells) -> float | None:
        """The sum of the times in these columns, or None if all are empty."""
        if len(columns) == 1:
            return self.time(columns[0], cells)
        times = [time for column in columns if (time := self.time(column, cells)) is not None]
        return exact_sum(times) if times else None

    def downtimes(self, cells: Cells) -> dict[Column, float]:
        """The row's downtime by column. From dates it is the time from the first to the last, under the last column."""
        columns = self.proposal.roles.get("downtime", [])
        if len(columns) > 1 and self._downtime_is_dated:
            moments = [self.moment(column, cells) for column in columns if not is_blank(cells[column.index])]
            return {columns[-1]: difference(max(moments), min(moments))} if len(set(moments)) > 1 else {}
        return {column: time for column in columns if (time := self.time(column, cells))}

    @cached_property
    def _downtime_is_dated(self) -> bool:
        return all(column.holds_dates for column in self.proposal.roles["downtime"])

    def moment(self, column: Column, cells: Cells) -> float:
        """A date, in the plan's unit."""
        return self._moment(column, column.cell(cells), self._date_order)

    def check_time(self, column: Column) -> float:
        """The time in the title of a grid's column."""
        checklist = self.proposal.needs.checklist
        if checklist and column.text in checklist.check_titles:
            return checklist.check_titles[column.text]
        # A title such as "1,000 h" is no fraction of an hour.
        numbers = attrs.evolve(self._numbers, decimals={".": False, ",": False})
        try:
            return numbers.time(column.title.check_time, self._units[column])
        except CellError as error:
            raise BadCellError(column, error) from None

    def amount(self, text: str) -> float:
        """A time that stands in a remark, in the plan's unit; or 0 if it is not one on the plan's clock."""
        try:
            return attrs.evolve(self._numbers, decimals={".": True, ",": False}).time(text, "")
        except CellError:
            return 0.0

    def count(self, column: Column | None, cells: Cells) -> int | None:
        """None if the cell is empty or a dash. "N/A" is refused: it means that the number is not known."""
        if column is None or str(cell := cells[column.index]).strip() in DASHES:
            return None
        if column.kind == "failed" and isinstance(cell, str) and plain(cell) in spellings("cells.none"):
            return 0
        if not str(cell).isdecimal() and state_in_words(cell) in ("non-relevant", "removed"):
            raise BadCellError(
                column,
                'is no number. Write the number. Mark a non-relevant failure in a column "Relevant", and leave a '
                "removed unit out of the number tested.",
            )
        try:
            try:
                return self._numbers.count(cell)
            except UnknownMarkError:
                self._numbers = self._settled_numbers
                return self._numbers.count(cell)
        except CellError as error:
            raise BadCellError(column, error) from None

    def typed(self, own: procedure.Column, cells: Cells) -> float | int | str | None:
        """The value in a family's own column, or None if the cell is empty."""
        column = self.proposal.roles[own.name][0]
        cell = cells[column.index]
        if text_of(cell) in DASHES:
            return None
        if own.type is str:
            return text_of(cell)
        try:
            try:
                value = self._numbers.measured(cell, own.unit)
            except UnknownMarkError:
                self._numbers = self._settled_numbers
                value = self._numbers.measured(cell, own.unit)
        except CellError as error:
            raise BadCellError(column, _NOT_WHOLE if own.type is int and not own.unit else error) from None
        if own.type is int and not value.is_integer():
            raise BadCellError(column, _NOT_WHOLE)
        return int(value) if own.type is int else value

    def span(self, cells: Cells) -> tuple[float, float] | None:
        """The start and the end on one scale, in the plan's unit; None if there is no end."""
        return self._span(cells, None)

    def longest_span(self, cells: Cells) -> float:
        """The most time that the start and the end could hold, however their dates are read."""
        lengths = []
        for order in ("day-first", "month-first"):
            with contextlib.suppress(BadCellError):
                start, end = self._span(cells, order) or (0, math.inf)
                lengths.append(end - start + self._last_day(cells))
        return max(lengths, default=math.inf)

    def lacks_time_of_day(self, cells: Cells) -> bool:
        text = self._joined("end", cells)
        return dates.is_date(text) and not dates.has_time_of_day(text)

    def _last_day(self, cells: Cells) -> float:
        return (
            self._from_seconds(self.proposal.roles["end"][0], dates.SECONDS_A_DAY)
            if self.lacks_time_of_day(cells)
            else 0
        )

    def _joined(self, role: str, cells: Cells) -> Cell:
        filled = [
            cells[column.index] for column in self.proposal.roles.get(role, ()) if not is_blank(column.cell(cells))
        ]
        if len(filled) == 2:  # A workbook may give the date with a midnight of its own.
            return f"{text_of(filled[0]).removesuffix(' 00:00:00')} {text_of(filled[1])}"
        return filled[0] if filled else ""

    def _span(self, cells: Cells, fallback: dates.DateOrder | None) -> tuple[float, float] | None:
        start_column, end_column = self.proposal.one("start"), self.proposal.roles["end"][0]
        start, end = self._joined("start", cells), self._joined("end", cells)
        if is_blank(end):
            return None
        if start_column is None:
            return 0.0, self.time(end_column, cells) or 0.0
        if not dates.is_date(end) and not dates.is_date(start):
            if is_error(start_column.cell(cells)) or (is_blank(start) and "start" not in self.proposal.guesses):
                raise BadCellError(start_column, "holds no start. Write the meter's reading at the start, or 0.")
            return self.time(start_column, cells) or 0.0, self.time(end_column, cells) or 0.0
        order = self._date_order or fallback
        return self._moment(start_column, start, order), self._moment(end_column, end, order)

    def _moment(self, column: Column, cell: Cell, order: dates.DateOrder | None) -> float:
        try:
            moment = dates.moment(cell, order)
        except CellError as error:
            raise BadCellError(column, error) from None
        return self._from_seconds(column, (moment - dates.EPOCH).total_seconds())

    def _from_seconds(self, column: Column, seconds: float) -> float:
        try:
            return float(self._numbers.converted(Decimal(repr(seconds)), "seconds"))
        except CellError:
            unit = self._numbers.time_unit
            raise BadCellError(column, f"is a date, but the plan is in {unit}. Add a column of {unit}.") from None


def numeric_columns(proposal: Proposal) -> list[Column]:
    roles = [*TIME_ROLES, *COUNT_ROLES, *(own.name for own in proposal.needs.typed if own.type is not str)]
    return [column for role in roles for column in proposal.roles.get(role, ())]


def exact_sum(times: Iterable[float]) -> float:
    """Decimals keep 0.1 + 0.2 on the right side of a boundary at 0.3."""
    return float(sum(Decimal(repr(time)) for time in times))


def difference(end: float, start: float) -> float:
    """The digits that both numbers hold exactly: 1008 hours between two timestamps is not 1007.99999999997."""
    return round(end - start, 14 - math.ceil(math.log10(max(abs(end), abs(start), 1e-30))))
