"""From a sheet's rows to a `Log`."""

import os
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

import attrs

from ..errors import LogError, SpecError
from ..spec.keys import Range
from ..spec.structure import UNPRINTABLE, read_number
from ..wording import brief, counted, figure
from . import cells as parse
from . import header as headers
from . import sheets
from . import vocabulary as words
from .cells import CellError, Numbers, UnknownMarkError, is_blank
from .header import Column, Header, Part
from .log import Event, Log, State
from .sheets import Cell
from .vocabulary import plain

# What "1.234" and "1,234" are when nothing else in the file tells. Where a mark is absent, the number is refused.
_USUAL_DECIMALS: dict[str | None, dict[str, bool]] = {",": {".": True, ",": False}, ";": {}}


def read_log(given: object, time_unit: str | None, total_time: bool, elapsed: object, failed_code: Any) -> Log:
    """Read a path, rows or a data frame. `time_unit` is None for a pass/fail plan."""
    now = _elapsed(elapsed, time_unit)
    if isinstance(given, str | os.PathLike):
        name, (found, guesses) = str(given), sheets.from_file(Path(given))
    elif sheet := sheets.from_rows(given):
        name, found, guesses = sheet.name, [sheet], []
    else:
        return Log([], now, source={"time_unit": time_unit, "columns": {}, "unread_columns": []})
    header = _with_units(headers.find(found, name, time_unit, total_time), time_unit)
    code = None if failed_code is None else parse.code_of(str(failed_code))
    reader = _Reader(header, time_unit, code, Numbers(time_unit or ""))
    try:
        events = reader.events()
    except _RetryError:
        reader = _Reader(header, time_unit, code, Numbers(time_unit or "", _decimals(header)), retry=False)
        events = reader.events()
    _check_sense(header, events)
    used = {
        **header.columns,
        **{f"{p.state}": c for p in header.parts if isinstance(p.state, str) and (c := p.time or p.count)},
    }
    source = {
        "time_unit": time_unit,
        "columns": {role: UNPRINTABLE.sub(" ", column.title) for role, column in used.items()},
        "unread_columns": [brief(column.title) for column in header.unread],
    }
    return Log(events, now, "total_time" in header.columns, header.sheet.name, guesses + reader.warnings(), source)


def _elapsed(elapsed: object, time_unit: str | None) -> float | None:
    if elapsed is None:
        return None
    if time_unit is None:
        raise LogError("--elapsed has no meaning for a pass/fail plan. Leave it out, and list every result in the log.")
    try:
        return read_number(elapsed, float, Range(0, 1e30, wording="0 or more"))
    except SpecError as error:
        raise LogError(f"--elapsed {error} It is the clock's reading now, in {time_unit}.") from None


class _RetryError(Exception):
    """The rows must be read again, once all of them have been asked for the decimal mark."""


def _body(header: Header) -> Iterator[tuple[int, Sequence[Cell]]]:
    return ((row, cells) for row, cells in header.sheet.rows() if row > header.row)


def _at(cells: Sequence[Cell], column: Column | None) -> Cell:
    return cells[column.index] if column and column.index < len(cells) else ""


def _numeric(header: Header) -> list[Column]:
    found = [header.columns.get("last_ok"), *(column for part in header.parts for column in (part.time, part.count))]
    return [column for column in found if column]


def _decimals(header: Header) -> dict[str, bool]:
    marks: set[str] = set()
    columns = _numeric(header)
    for _, cells in _body(header):
        for column in columns:
            marks |= parse.marks_in(_at(cells, column))
    if marks:
        return {mark: mark in marks for mark in ".,"} if len(marks) == 1 else {}
    return _USUAL_DECIMALS.get(header.sheet.separator, {".": True})


def _with_units(header: Header, time_unit: str | None) -> Header:
    """Apply a unit that stands in a row under the header, or in a column beside the times."""
    row, cells = next(((row, cells) for row, cells in _body(header) if any(map(str, cells))), (0, ()))
    time, columns = header.parts[0].time, dict(header.columns)
    if time_unit is None or time is None:
        return header
    for role in ("unit", "count"):
        column = columns.get(role)
        word = plain(str(_at(cells, column)))
        beside = column and column.name in ("unit", "units") and (len(word) > 1 or column.index == time.index + 1)
        if (
            beside
            and headers.is_unit(word, time_unit)
            and not str(_at(cells, column)).strip().isupper() * (len(word) == 1)
        ):
            columns["time_unit"] = columns.pop(role)
    stated = {c: plain(str(_at(cells, c))) for c in _numeric(header) if c.role != "count"}
    unit_row = headers.is_unit(stated[time], time_unit) and not re.search(r"\d", " ".join(map(str, cells)))
    unit_row = unit_row and not any(plain(str(_at(cells, c))) in words.STATES for c in [columns.get("state")])
    swaps = {c: attrs.evolve(c, unit=unit) for c, unit in stated.items() if unit_row and unit and not c.unit}
    columns = {role: swaps.get(column, column) for role, column in columns.items()}
    parts = [
        Part(p.time and swaps.get(p.time, p.time), None if p.count == columns.get("time_unit") else p.count, p.state)
        for p in header.parts
    ]
    return attrs.evolve(header, row=row if unit_row else header.row, columns=columns, parts=parts)


@attrs.define
class _Reader:
    header: Header
    time_unit: str | None
    failed_code: str | None
    numbers: Numbers
    retry: bool = True
    skipped: list[tuple[int, str]] = attrs.field(factory=list)
    states: dict[Cell, State] = attrs.field(factory=dict)

    def warnings(self) -> list[str]:
        if not self.skipped:
            return []
        row, text = self.skipped[0]
        more = f", and so were {counted(len(self.skipped) - 1, 'other row')}" if len(self.skipped) > 1 else ""
        return [f'Row {row} ("{brief(text)}") holds no result and was passed over{more}.']

    def _error(self, row: int, column: Column, cell: Cell, message: object) -> LogError:
        found = (
            "the cell"
            if is_blank(cell)
            else f'"{brief(figure(cell, 15) if isinstance(cell, float) else str(cell).strip())}"'
        )
        role = f" ({column.role})" if column.role and column.role != column.title else ""
        return LogError(f'{self.header.sheet.name}, row {row}, column "{brief(column.title)}"{role}: {found} {message}')

    def events(self) -> list[Event]:
        header, found = self.header, []
        for column in _numeric(header):
            if column.unit and column.role != "count" and not parse.is_clock_format(column.unit):
                try:
                    self.numbers.converted(Decimal(1), column.unit)
                except CellError as error:
                    raise self._error(header.row, column, column.title, error) from None
        titles = [plain(str(cell)) for cell in header.cells]
        width = max(index for index, cell in enumerate(header.cells) if str(cell).strip()) + 1
        for row, cells in _body(header):
            if len(cells) > width:
                self._check_overflow(row, cells, width)
            elif len(cells) < width:
                cells = [*cells, *[""] * (width - len(cells))]
            for part in header.parts:
                state = self._state(row, cells, part, titles)
                if state and (event := self._event(row, cells, part, state)).count:
                    found.append(event)
        return found

    def _check_overflow(self, row: int, cells: Sequence[Cell], width: int) -> None:
        """A comma inside a number or a note makes more cells than the header has."""
        header, note = self.header, self.header.columns.get("note")
        if header.sheet.separator is None or len(cells) <= len(header.cells):
            return
        numeric = {column.index for column in _numeric(header)}
        split = header.sheet.separator == "," and any(
            str(cells[index]).strip().isdigit()
            and re.fullmatch(r"\d+(\.\d+)?", str(cells[index + 1]))
            and (index + 1 not in numeric or any(str(cell).strip() for cell in cells[max(numeric) + 1 :]))
            for index in numeric
        )
        spilt = any(str(cell).strip() for cell in cells[width:]) and not (note and note.index == width - 1)
        if split or spilt:
            raise LogError(
                f"{header.sheet.name}, row {row}: there are {len(cells)} cells under a header of {len(header.cells)}. "
                "Put quotes round a number or a note that holds the separator, or give the extra column a name."
            )

    def _state(self, row: int, cells: Sequence[Cell], part: Part, titles: list[str]) -> State | None:
        """The row's state, or None if the row holds no event."""
        if isinstance(part.state, str):
            cell = _at(cells, part.time or part.count)
            return None if is_blank(cell) or [plain(str(c)) for c in cells] == titles else part.state
        cell = cells[part.state.index]
        if cell in self.states:
            return self.states[cell]
        filled = [str(c).strip() for c in cells if not is_blank(c) and not re.fullmatch(r"[-=:_\s]+", str(c))]
        if not filled or [plain(str(c)) for c in cells[: len(titles)]] == titles:
            return None
        known = parse.code_of(cell) in words.STATES
        if len(filled) == 1 and not known and self._is_remark(filled[0], cells, part):
            self.skipped.append((row, filled[0]))
            return None
        if is_blank(cell):
            choices = "failed, running or removed" if self.time_unit else "passed or failed"
            raise self._error(row, part.state, cell, f"is empty. Write the state ({choices}), or delete the row.")
        try:
            self.states[cell] = parse.state_of(cell, part.state.name, self.time_unit is not None, self.failed_code)
        except CellError as error:
            raise self._error(row, part.state, cell, error) from None
        return self.states[cell]

    def _is_remark(self, text: str, cells: Sequence[Cell], part: Part) -> bool:
        """Whether a lone cell is a footer or a unit not yet tested, and not a result in the wrong place."""
        said = plain(text[:1000]).split()
        named = not is_blank(_at(cells, self.header.columns.get("unit")))
        first = not is_blank(cells[0]) and len(said) > 1 and not text[0].isdigit()
        alarming = any(words.STATES.get(word) in ("failed", "removed") for word in said) and (
            len(said) > 1 or not named
        )
        return (named or first) and not alarming and not re.search(r"[;\t|,]\s*\d", text)

    def _event(self, row: int, cells: Sequence[Cell], part: Part, state: State) -> Event:
        columns, time, count, last_ok, stage = self.header.columns, 0.0, 1, None, 1
        column = part.time
        try:
            if column:
                unit = (plain(str(_at(cells, columns["time_unit"]))) if "time_unit" in columns else "") or column.unit
                if is_blank(cell := cells[column.index]):
                    raise CellError(f"holds no time. Write the time in {self.time_unit}.")
                time = self.numbers.time(cell, unit)
                if (
                    state == "failed"
                    and (column := columns.get("last_ok"))
                    and not is_blank(cell := cells[column.index])
                ):
                    last_ok = self.numbers.time(cell, column.unit or unit)
                    if last_ok > time:
                        raise CellError(f"is later than the failure's time, {figure(time, 12)}. Mend one of them.")
            if (column := part.count) and not is_blank(cell := cells[column.index]):
                count = self.numbers.count(cell)
            if (column := columns.get("stage")) and not is_blank(cell := cells[column.index]):
                stage = parse.stage_of(cell)
        except CellError as error:
            if isinstance(error, UnknownMarkError) and self.retry:
                raise _RetryError from None
            assert column
            raise self._error(row, column, cells[column.index], error) from None
        name, note = (_text(cells[columns[role].index]) if role in columns else "" for role in ("unit", "note"))
        return Event(
            state, time, count, "" if is_blank(name) or len(self.header.parts) > 1 else name, last_ok, stage, note, row
        )


def _text(cell: Cell) -> str:
    text = (figure(cell, 15) if isinstance(cell, float) else str(cell)).strip()
    return text if text.isprintable() else UNPRINTABLE.sub(" ", text).replace("\u200b", "").strip()


def _check_sense(header: Header, events: list[Event]) -> None:
    """Refuse a column that reads cleanly but is probably something else."""
    part, name = header.parts[0], header.sheet.name
    counts = [event.count for event in events]
    if part.count and part.count.rank and len(counts) > 1 and counts == list(range(counts[0], counts[0] + len(counts))):
        cure = 'Name it "count" if each row stands for that many units, or "unit" if it numbers them.'
        raise LogError(f'{name}, column "{part.count.title}": this may count the units or number them. {cure}')
    if part.time and not part.time.unit and any("date" in column.name.split() for column in header.unread):
        clocks = [str(_at(cells, part.time)) for _, cells in islice(_body(header), 1000) if any(map(str, cells))]
        if clocks and all(re.fullmatch(r"\s*([01]?\d|2[0-3]):\d\d(:\d\d)?\s*", clock) for clock in clocks):
            cure = f'Give the time on test instead; if it is that already, name the column "{part.time.title} (h)".'
            raise LogError(
                f'{name}, column "{part.time.title}": beside a date, this looks like the time of day. {cure}'
            )
