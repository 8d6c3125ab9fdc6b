"""Sheets that read cleanly but probably mean something else. Each risks a wrong verdict, so is refused or named."""

import difflib
import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from ..errors import LogError
from ..wording import brief, figure, listed
from . import vocabulary as words
from .cells import is_blank
from .header import Column, Header, at, same_unit
from .log import Event
from .sheets import Cell, Sheet
from .vocabulary import is_unit, plain

_UNIT_IN_TEXT = re.compile(r"\b(?:times?|durations?|values?|units?)(?: are| is| given| all)*(?: in)? (\w+)")
_COUNTING = re.compile(r"(qty|quantity|count|(number|no) of)\b|(failures|fails)$")
_LAST_SEEN = re.compile(r"(last|previous) .*\b(ok|good|seen|working|check\w*|inspect\w*|reading)\b")
_TOTAL = re.compile(r"\s*(((sub|grand)[ -]?)?totals?|sum|합계)\s*:?\s*", re.IGNORECASE)
_FAILURE = re.compile(r"\s*(fail|failed|failure|broken|ng|고장|불합격)\s*", re.IGNORECASE)
_COUNTS_FAILURES = re.compile(
    r"((no|number|qty|units|is|total)( of)? )?(failed|fails?|failures?|rejects|rejected|defectives)"
)
_START = re.compile("start(ing)?( time| reading)?|initial")
_RUNNING_CLOCK = re.compile(r"meter|reading|clock|elapsed")


def check_header(header: Header, sheets: Sequence[Sheet], time_unit: str | None, total_time: bool) -> list[str]:
    """Returns warnings."""
    for column in header.unread:
        _check_near_miss(header, column, time_unit is not None)
    for row, cells in header.sheet.rows():
        if row >= header.row:
            break
        check_skipped(header, row, cells, time_unit)
    clock = header.columns.get("time")
    if total_time and clock and _RUNNING_CLOCK.search(clock.name):
        cure = 'Name it "total_time" if it is the running total, or "time" if each row is one life, to be added up.'
        raise LogError(f"{header.place(header.row, clock)}: this may be a running total. {cure}")
    others = [sheet for sheet in sheets if sheet.separator is None and sheet is not header.sheet and any(sheet.rows())]
    titles = [title for sheet in others if (title := sheet.name.rsplit(", sheet ", 1)[1]) != '"About"']
    for title in (title for title in titles if re.search("fail|reject|defect", title, re.IGNORECASE)):
        raise LogError(
            f"{header.sheet.name} is the log, but sheet {title} may hold failures. Put them all on one sheet."
        )
    return [f"Only one sheet was read, and not {listed(titles)}."] * bool(titles)


def _check_near_miss(header: Header, column: Column, timed: bool) -> None:
    """Passing over a misspelt count or last_ok column would change the verdict without a word."""
    patterns = {"count": _COUNTING, "last_ok": _LAST_SEEN}
    counted = any(part.count for part in header.parts)
    for role in ["count"] * (not counted) + ["last_ok", "stage"] * timed:
        close = (
            difflib.get_close_matches(column.name, words.COLUMNS[role][0], 1, 0.86)
            or sorted(column.name) == sorted(role.replace("_", " "))
            or (role in patterns and patterns[role].match(column.name))
        )
        if close and role not in header.columns and not column.role:
            cure = f'Name it "{role}" if it is, or something unlike that, such as "extra", if it is not.'
            raise LogError(f"{header.place(header.row, column)}: this may be the {role} column. {cure}")


def check_skipped(header: Header, row: int, cells: Sequence[Cell], time_unit: str | None) -> None:
    """A title or a footer must hold no failure, and no unit for the times that the header lacks."""
    place, time, own = f"{header.sheet.name}, row {row}", header.parts[0].time, plain(time_unit or "")
    failed = words.STATES.get(plain(str(at(cells, header.columns.get("state"))))) == "failed"
    if failed and (re.match(r"\s*\d", str(at(cells, time))) if time else len(cells) == len(header.cells)):
        raise LogError(f"{place}: there is a failure above the header in row {header.row}. Move the header up.")
    for word in _UNIT_IN_TEXT.findall(plain(" ".join(map(str, cells[:20]))[:500])) if time and not time.unit else ():
        agrees = same_unit(word, own) or words.OTHER_UNITS.get(word, word) == words.OTHER_UNITS.get(own)
        if time and is_unit(word, time_unit) and not agrees:
            cure = f'If the times are in {word}, say so in the header, as "{time.title} ({word})".'
            raise LogError(f"{place}: this line speaks of {word}, but the plan is in {time_unit}. {cure}")


def is_total(cells: Sequence[Cell]) -> bool:
    return any(isinstance(cell, str) and _TOTAL.fullmatch(cell) for cell in cells[:2])


def repeats_total(header: Header, total: Event, before: Sequence[Event]) -> bool:
    """Whether a row marked as a total only adds up the rows above it. If it stands alone, it is the result itself."""
    counts = [event.count for event in before[-10_000:] if event.state == total.state]
    if not counts or ("total_time" in header.columns and total.state != "failed"):
        return False
    if total.count != sum(counts):
        raise LogError(
            f"{header.sheet.name}, row {total.row}: this total is not the sum of the rows above. Delete the row."
        )
    return True


class UnreadCells:
    """Refuses a row whose other cells show failures that its state does not, or time that the unit did not run here."""

    def __init__(self, header: Header) -> None:
        self.header, self.named = header, {column.index: column for column in header.unread}
        self.counting = {c.index for c in header.unread if _COUNTS_FAILURES.fullmatch(c.name)}
        self.starting = {c.index for c in header.unread if header.parts[0].time and _START.fullmatch(c.name)}
        self.indices = [i for i, title in enumerate(header.cells) if i in self.named or is_blank(title)]

    def check(self, cells: Sequence[Cell], event: Event) -> None:
        failures = event.count * (event.state == "failed")
        for index in (*self.indices, *range(len(self.header.cells), len(cells))):
            text = str(cells[index]).strip() if index < len(cells) else ""
            if index in self.starting and _amount(text):
                self._refuse(index, event, "this unit did not start at 0. Give each unit's time since its start")
            shown = _amount(text) if index in self.counting else 0
            if shown > failures or (not failures and _FAILURE.fullmatch(text)):
                self._refuse(
                    index,
                    event,
                    f'"{brief(text)}" shows a failure that the row does not count. Put it in the state column',
                )

    def _refuse(self, index: int, event: Event, message: str) -> None:
        column = self.named.get(index) or Column(index, f"number {index + 1}", "", "")
        raise LogError(f"{self.header.place(event.row, column)}: {message}, and delete this column.")


def _amount(text: str) -> float:
    return float(text) if re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?", text) else float(words.ANSWERS.get(plain(text), 0))


def check_events(header: Header, events: Sequence[Event], total_time: bool) -> list[str]:
    """Returns warnings."""
    _check_columns(header, events)
    alive = [event for event in events if event.state not in ("failed", "removed")]
    if header.parts[0].time and "total_time" not in header.columns:
        _check_readings(header, events, alive)
    for event in events:
        if event.state == "failed" and event.count == 1 and re.search(r"\w\s*(&|\+|\band\b)\s*\w", event.unit):
            cure = "Give each its own row, or write how many in a count column."
            raise LogError(f'{header.sheet.name}, row {event.row}: "{brief(event.unit)}" may be several units. {cure}')
    noted = next((event for event in alive if event.note and re.match(r"(?i)\W*(failed|broke)", event.note)), None)
    warnings = (
        [f'Row {noted.row} counts as {noted.state}, although its note says "{brief(noted.note)}".'] if noted else []
    )
    return [*warnings, *(_successive_lives(header, events) if total_time and "time" in header.columns else ())]


def _check_columns(header: Header, events: Sequence[Event]) -> None:
    part = header.parts[0]
    if part.count and part.count.rank and len(events) > 1 and all(b.count == a.count + 1 for a, b in pairwise(events)):
        cure = 'Name it "count" if each row stands for that many units, or "unit" if it numbers them.'
        raise LogError(f"{header.place(header.row, part.count)}: this may count the units or number them. {cure}")
    if part.time and not part.time.unit and any("date" in column.name.split() for column in header.unread):
        clocks = [str(at(cells, part.time)) for _, cells in islice(header.body(), 1000) if any(map(str, cells))]
        if clocks and all(re.fullmatch(r"\s*([01]?\d|2[0-3]):\d\d(:\d\d)?\s*", clock) for clock in clocks):
            cure = f'Give the time on test instead; if it is that already, name the column "{part.time.title} (h)".'
            raise LogError(
                f"{header.place(header.row, part.time)}: beside a date, this looks like the time of day. {cure}"
            )


def _check_readings(header: Header, events: Sequence[Event], alive: Sequence[Event]) -> None:
    """Further readings of one unit must not pass for further units."""
    name, first = header.columns.get("unit"), next(iter(header.unread), None)
    for above, event in pairwise(events) if name and len(header.parts) == 1 else ():
        continued = (
            above.unit and not event.unit and above.state not in ("failed", "removed") and above.time < event.time
        )
        if name and continued and above.count == event.count == 1:
            cure = f'Write "{brief(above.unit)}" if it is another reading of that unit, or else its own name.'
            raise LogError(f"{header.place(event.row, name)}: the cell is empty or merged. {cure}")
    if name or not first or first.index > 1 or words.GROUPINGS & set(first.name.split()):
        return
    names = {row: str(at(cells, first)).strip() for row, cells in islice(header.body(), 10_000)}
    times: dict[str, float] = {}
    for event in alive[:10_000] if len(set(names.values()) - {""}) > 1 else ():
        if names.get(event.row) and times.setdefault(names[event.row], event.time) != event.time:
            cure = 'Name the column "unit" if these are readings of one unit, or "group" if they are different units.'
            raise LogError(f'{header.place(event.row, first)}: "{brief(names[event.row])}" has several times. {cure}')


def _successive_lives(header: Header, events: Sequence[Event]) -> Iterator[str]:
    """Times that are to be added up must not be the readings of one running clock."""
    if len(events) < 2 or not all(a.time < b.time for a, b in pairwise(events)):
        return
    cure = 'If they are readings of one clock, name the column "total_time".'
    if sum(event.state == "running" and not event.unit for event in events) > 1:
        raise LogError(
            f"{header.sheet.name}: several rows are running, and their times rise. {cure} If not, name each unit."
        )
    if len({event.unit for event in events} - {""}) != 1:
        total = figure(sum(event.time * event.count for event in events), 12)
        yield f"The times rise from row to row. They were taken as separate lives, which add up to {total}. {cure}"
