"""From a sheet's rows to a `Log`."""

import os
import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import attrs

from ..errors import LogError, SpecError
from ..spec.keys import Range
from ..spec.structure import UNPRINTABLE, read_number
from ..wording import brief, counted, figure
from . import cells as parse
from . import header as headers
from . import sheets, traps
from . import vocabulary as words
from .cells import CellError, Numbers, UnknownMarkError, is_blank
from .header import Column, Header, Part, at
from .log import NO_EXTRA, Event, Log, State
from .sheets import Cell
from .vocabulary import plain

# What "1.234" and "1,234" are when nothing else in the file tells. Where a mark is absent, the number is refused.
_USUAL_DECIMALS: dict[str | None, dict[str, bool]] = {",": {".": True, ",": False}, ";": {}}


@attrs.frozen
class Needs:
    """What a plan wants of its log."""

    time_unit: str | None
    """None for a pass/fail plan."""
    total_time: bool = False
    columns: Sequence[str] = ()
    """The procedure's columns. Any that the reader does not know are passed on in `Event.extra`."""


def read_log(given: object, needs: Needs, elapsed: object, failed_code: Any) -> Log:
    """Read a path, rows or a data frame."""
    time_unit, now = needs.time_unit, _elapsed(elapsed, needs.time_unit)
    if isinstance(given, str | os.PathLike):
        name, (found, warnings) = str(given), sheets.from_file(Path(given))
    elif sheet := sheets.from_rows(given):
        name, found, warnings = sheet.name, [sheet], []
    else:
        return Log([], now, source={"time_unit": time_unit, "columns": {}, "unread_columns": []})
    header = headers.find(found, name, time_unit, needs.total_time)
    own = {plain(name): name for name in needs.columns if name not in words.COLUMNS}
    extra = {own[plain(column.title)]: column for column in header.unread if plain(column.title) in own}
    header = attrs.evolve(header, unread=[column for column in header.unread if column not in extra.values()])
    warnings += traps.check_header(header, found, time_unit, needs.total_time)
    code = None if failed_code is None else parse.code_of(str(failed_code))
    reader = _Reader(header, extra, time_unit, code, Numbers(time_unit or ""))
    try:
        events = reader.events()
    except _RetryError:
        reader = _Reader(header, extra, time_unit, code, Numbers(time_unit or "", _decimals(header)), retry=False)
        events = reader.events()
    warnings += [*reader.warnings(), *traps.check_events(header, events, needs.total_time)]
    lists = {
        f"{p.state}": c for p in header.parts if isinstance(p.state, str) and not p.less and (c := p.time or p.count)
    }
    if header.parts[0].less and header.parts[0].count:
        lists["tested"] = header.parts[0].count
    source = {
        "time_unit": time_unit,
        "columns": {role: UNPRINTABLE.sub(" ", c.title) for role, c in {**header.columns, **lists, **extra}.items()},
        "unread_columns": [brief(column.title) for column in header.unread],
    }
    return Log(events, now, "total_time" in header.columns, header.sheet.name, warnings, source)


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


def _decimals(header: Header) -> dict[str, bool]:
    marks: set[str] = set()
    columns = header.numeric()
    for _, cells in header.body():
        for column in columns:
            marks |= parse.marks_in(at(cells, column))
    if marks:
        return {mark: mark in marks for mark in ".,"} if len(marks) == 1 else {}
    return _USUAL_DECIMALS.get(header.sheet.separator, {".": True})


@attrs.define
class _Reader:
    header: Header
    extra: dict[str, Column]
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
        return LogError(f"{self.header.place(row, column)}: {found} {message}")

    def events(self) -> list[Event]:
        header, found, unread = self.header, list[Event](), traps.UnreadCells(self.header)
        for column in header.numeric():
            if column.unit and column.role != "count" and not parse.is_clock_format(column.unit):
                try:
                    self.numbers.converted(Decimal(1), column.unit)
                except CellError as error:
                    raise self._error(header.row, column, column.title, error) from None
        titles = [plain(str(cell)) for cell in header.cells]
        width = max(index for index, cell in enumerate(header.cells) if str(cell).strip()) + 1
        for row, cells in header.body():
            if len(cells) > width:
                self._check_overflow(row, cells, width)
            elif len(cells) < width:
                cells = [*cells, *[""] * (width - len(cells))]
            total = traps.is_total(cells)
            if total and is_blank(at(cells, header.columns.get("state"))) and "state" in header.columns:
                traps.check_skipped(header, row, cells, self.time_unit)
                self.skipped.append((row, "Total"))
                continue
            for part in header.parts:
                if (state := self._state(row, cells, part, titles)) and (
                    event := self._event(row, cells, part, state)
                ).count:
                    if not (total and traps.repeats_total(header, event, found)):
                        found.append(event)
                    if len(cells) > len(header.columns) and len(header.parts) == 1:
                        unread.check(cells, event)
        return found

    def _check_overflow(self, row: int, cells: Sequence[Cell], width: int) -> None:
        """A comma inside a number or a note makes more cells than the header has."""
        header, note = self.header, self.header.columns.get("note")
        if header.sheet.separator is None or len(cells) <= len(header.cells):
            return
        numeric = {column.index for column in header.numeric()}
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
            cell = at(cells, part.time or part.count)
            return None if is_blank(cell) or [plain(str(c)) for c in cells] == titles else part.state
        cell = cells[part.state.index]
        if cell in self.states:
            return self.states[cell]
        filled = [str(c).strip() for c in cells if not is_blank(c) and not re.fullmatch(r"[-=:_\s]+", str(c))]
        if not filled or [plain(str(c)) for c in cells[: len(titles)]] == titles:
            return None
        known = parse.code_of(cell) in words.STATES
        if len(filled) == 1 and not known and self._is_remark(filled[0], cells, part):
            traps.check_skipped(self.header, row, cells, self.time_unit)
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
        named = not is_blank(at(cells, self.header.columns.get("unit")))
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
                unit = (plain(str(at(cells, columns["time_unit"]))) if "time_unit" in columns else "") or column.unit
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
            # Only an empty count means one: "N/A" means that it is not known.
            if (column := part.count) and str(cell := cells[column.index]).strip(" -–—\xa0"):
                count = self.numbers.count(cell)
            if (column := part.less) and (count := count - self.numbers.count(cells[column.index])) < 0:
                raise CellError("is more than the units tested. Mend one of them.")
            if (column := columns.get("stage")) and not is_blank(cell := cells[column.index]):
                stage = parse.stage_of(cell)
        except CellError as error:
            if isinstance(error, UnknownMarkError) and self.retry:
                raise _RetryError from None
            assert column
            raise self._error(row, column, cells[column.index], error) from None
        name = _text(cells[columns["unit"].index]) if "unit" in columns and len(self.header.parts) == 1 else ""
        note = _text(cells[columns["note"].index]) if "note" in columns else ""
        extra = {key: _text(cells[column.index]) for key, column in self.extra.items()} if self.extra else NO_EXTRA
        return Event(state, time, count, "" if is_blank(name) else name, last_ok, stage, note, row, extra)


def _text(cell: Cell) -> str:
    text = (figure(cell, 15) if isinstance(cell, float) else str(cell)).strip()
    return text if text.isprintable() else UNPRINTABLE.sub(" ", text).replace("\u200b", "").strip()
