"""Times on test for which the sheet's own dates leave no room."""

import contextlib
import datetime
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

import attrs

from ...base.wording import format_rounded
from ...model.log import Doubt, Log
from ..cells import CellError, text_of
from ..dates import SECONDS_A_DAY, is_date, moment, order_shown_by
from ..events import Body, regroup
from ..events.meters import from_stated_starts
from ..proposal import Proposal
from ..sheets import Cell, Row, cell_name
from ..titles import read_title
from ..vocabulary import finder, plain, seconds_in
from .fields import fields_of


@attrs.frozen
class _Dated:
    """A time on test, with the date on which a row says that it was reached."""

    time: float
    date: datetime.datetime
    place: str
    """What to ignore if the date is wrong."""
    is_result: bool = False


def doubts(proposal: Proposal, body: Body, log: Log, lines: Sequence[Row]) -> Iterator[Doubt]:
    """`lines` are the rows that hold no result."""
    if proposal.needs.total_time:
        yield from _shared_stations(proposal, body, log)
    yield from _later_than_the_sheet(proposal, lines)
    seconds = seconds_in(plain(proposal.needs.time_unit or ""))
    if not seconds or proposal.has("total_time"):
        return
    dated = [*_ends(body, lines), *_checks(proposal, body, lines)] if lines else []
    ends = [*(each for each in dated if each.time), *_as_of(lines)]
    yield from islice(_loaded_late(proposal, body, ends, seconds), 1)
    readings = list(_readings(proposal, from_stated_starts(proposal, body) or body))
    if any(each.time == 0 for each in [*dated, *readings]):
        dated += readings
    dated.sort(key=lambda each: (each.time, each.date))
    for later in dated[1:]:
        room = ((later.date - dated[0].date).total_seconds() + SECONDS_A_DAY) / seconds
        if later.time - dated[0].time > room:
            place = dated[0].place if later.is_result else later.place
            yield Doubt(
                f"The test's dates leave no room for a time of {format_rounded(later.time, 10)} "
                f"{proposal.needs.time_unit}. Mend them, or take off what a meter read at the start, or add "
                f'--ignore "{place}".'
            )
            return


def _as_of(lines: Sequence[Row]) -> Iterator[_Dated]:
    for row, cells in lines:
        for label, value in (_parted(*field) for field in fields_of(cells)):
            if finder("remarks.as_of", after="$").search(plain(label)):
                yield from (_Dated(0.0, date, f"row {row}") for date in _dates([value]).values())


def _loaded_late(proposal: Proposal, body: Body, ends: Sequence[_Dated], seconds: int) -> Iterator[Doubt]:
    """Each row's own start, against the latest date that a title or a footer gives for the test."""
    column = next((column for column in proposal.passed_over if column.kind == "start" and column.holds_dates), None)
    if column is None or not ends:
        return
    end = max(ends, key=lambda each: each.date)
    starts, times = _dates(column.sample), {event.row: event.time for event in body.events}
    for row, cells in proposal.table.body():
        start = starts.get(column.cell(cells))
        if start and times.get(row, 0.0) * seconds > (end.date - start).total_seconds() + SECONDS_A_DAY:
            yield Doubt(
                f"In row {row}, {column} and the date in {end.place} leave no room for its time. Mend one of them, or "
                f'add --ignore "{column.label}".'
            )


def _later_than_the_sheet(proposal: Proposal, lines: Sequence[Row]) -> Iterator[Doubt]:
    """A unit that comes off test after the sheet's own date was filled in ahead."""
    ends = [cell for column in proposal.table.columns if column.kind == "end" for cell in column.sample]
    for row, cells in lines:
        for label, value in (_parted(*field) for field in fields_of(cells)):
            if is_date(value) and finder("remarks.as_of", after="$").search(plain(label)):
                dates = _dates([value, *ends])
                if value in dates and any(date.date() > dates[value].date() for date in dates.values()):
                    yield Doubt(
                        f"Row {row} dates the sheet before some units' ends. Delete any result that was filled in "
                        f'ahead, or add --ignore "row {row}".'
                    )
                    return


def _ends(body: Body, lines: Sequence[Row]) -> Iterator[_Dated]:
    """The test's start and its end, from a title or a footer."""
    fields = [(row, *found) for row, cells in lines for field in fields_of(cells) for found in _dated_phrases(*field)]
    dates = _dates([value for _, _, value in fields])
    found = {_which_end(label): (row, dates.get(value)) for row, label, value in fields}
    longest = max((event.time for event in body.events), default=0.0)
    for kind, time in (("start", 0.0), ("end", longest)):
        row, date = found.get(kind, (0, None))
        if date:
            yield _Dated(time, date, f"row {row}")


def _dated_phrases(label: str, value: str) -> list[tuple[str, str]]:
    """Each date of a field with the words before it. A sentence may have two: "On 2 Feb 2026; off 20 Feb 2026"."""
    parts = [(label, value)]
    if not label:
        parts = [("", part.strip()) for part in re.split(r"[;；]|[,.] (?=[^\W\d]{2,} )|, (?=\D)", value)]
    return [(words, text) for words, text in (_parted(*part) for part in parts) if is_date(text)]


def _which_end(label: str) -> str:
    """ "start", "end", or another kind. In "Off manifold" and "All units unloaded", one word tells."""
    by_word = [read_title(word, None).kind for word in (*label.split()[:1], *label.split()[-1:])]
    return read_title(label, None).kind or next((kind for kind in by_word if kind in ("start", "end")), "")


def _parted(label: str, value: str) -> tuple[str, str]:
    """A field such as "Test started 2026-01-05", which has no colon."""
    if label or is_date(value):
        return label, value
    last = value.rpartition(", ")[2]  # It may follow a title.
    for text in (value, last):
        if (words := re.match(r"[^\d]+(?=\d)", text)) and is_date(text[words.end() :]):
            return words[0], text[words.end() :]
    return label, value


def _checks(proposal: Proposal, body: Body, lines: Sequence[Row]) -> Iterator[_Dated]:
    """The dates in a row under a grid's titles."""
    for row, cells in lines:
        texts = {column: text_of(column.cell(cells)) for column in proposal.checks if column.sample}
        dates = _dates(list(texts.values()))
        if len(dates) > 1:
            yield from (
                _Dated(body.values.check_time(column), dates[text], f"row {row}")
                for column, text in texts.items()
                if text in dates
            )


def _readings(proposal: Proposal, body: Body) -> Iterator[_Dated]:
    """The rows of units or stations that are read on several dates. A lone date may be that of the start."""
    columns = proposal.date_columns
    name = proposal.one("station") or proposal.one("unit")
    has_repeats = name is not None and name.has_repeats
    if len(columns) != 1 or not has_repeats or proposal.has("failures", "end"):
        return
    dates = _dates(columns[0].sample)
    times = {event.row: event.time for event in body.events}
    for row, cells in proposal.table.body() if len(set(dates.values())) > 1 else ():
        if row in times and (date := dates.get(columns[0].cell(cells))):
            yield _Dated(times[row], date, columns[0].label, is_result=True)


def _dates(cells: Sequence[Cell]) -> dict[Cell, datetime.datetime]:
    """Those cells that are dates, in the order of day and month that any of them proves."""
    order = next(filter(None, map(order_shown_by, cells)), None)
    dates = {}
    for cell in filter(is_date, cells):
        with contextlib.suppress(CellError):
            dates[cell] = moment(cell, order)
    return dates


def _shared_stations(proposal: Proposal, body: Body, log: Log) -> Iterator[Doubt]:
    """A station runs one unit at a time. Runs that start together show that this one holds several."""
    spans = body.findings.spans
    start = proposal.one("start")
    if not (spans and start and proposal.has("station") and all(map(is_date, start.sample))):
        return
    runs: dict[str, list[int]] = defaultdict(list)
    for row in sorted(spans.keys() & body.groups.keys(), key=spans.__getitem__):
        runs[body.groups[row][1]].append(row)
    pairs = [pair for rows in runs.values() for pair in pairwise(rows)]
    if any(spans[first][0] == spans[second][0] for first, second in pairs):
        return
    shared = {second: spans[first][1] - spans[second][0] for first, second in pairs}
    shared = {
        row: time for row, time in shared.items() if time > 0 and (row, start.index) not in proposal.ignored.cells
    }
    if shared:
        row = min(shared)
        message = (
            f"The run in row {row} starts before the one before it on that station has ended, and both were counted. "
            f'Mend one of them, or add --ignore "cell {cell_name(row, start.index)}".'
        )
        events = [attrs.evolve(e, time=max(0.0, e.time - shared.get(e.row, 0.0)), last_ok=None) for e in body.events]
        yield Doubt(message, regroup(proposal, attrs.evolve(body, events=events), attrs.evolve(log, doubts=())))
