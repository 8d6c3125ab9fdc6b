"""Telling a meter's readings, of which only the last counts, from lengths of time, which add up."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from statistics import median

import attrs

from ...base.errors import LogError
from ...base.wording import format_rounded
from ...model.event import Event
from ...model.log import Doubt, Log
from ..cells import text_of
from ..proposal import Proposal
from ..sheets import Cell
from ..table import Column
from ..titles import is_for_one_period
from ..vocabulary import finder, plain
from .body import Body
from .findings import Findings
from .values import difference, exact_sum

_TOGETHER = 0.8
APART_CURE = "Only if each row is a separate run, whose hours all add up, put unit = [] under [columns] in a map."


def looks_like_meter(times: Sequence[float]) -> bool:
    """Whether times that do not only rise may still be a meter's, with a reset or a slip of the pen among them."""
    return _climbs(times) or _climbs(times[::-1])


def _climbs(times: Sequence[float]) -> bool:
    """A meter mostly rises, and its gains are more alike than its readings. Lengths of time are the other way round."""
    steps = list(pairwise(times))
    rises = sum(later > earlier for earlier, later in steps)
    if len(steps) < 2 or 2 * rises < len(steps):
        return False
    gains = [later - earlier if later >= earlier else later for earlier, later in steps]
    return _spread([times[0], *gains]) < _spread(times)


def _spread(values: Sequence[float]) -> float:
    middle = median(values)
    return sum(abs(value - middle) for value in values)


def reset_doubts(proposal: Proposal, findings: Findings, tracks: Iterable[Sequence[Event]]) -> Iterator[Doubt]:
    """A doubt if any of these units or stations, whose rows were added up, may have been read off a meter."""
    for events in tracks:
        for column, times in _series(proposal, findings, events):
            if looks_like_meter(times):
                yield Doubt(
                    f"The times in {column} were added up, but from row {events[0].row} they climb as a meter's "
                    f"readings do. If they are readings, write what the meter gained in each row. {APART_CURE}"
                )
                return


def _series(proposal: Proposal, findings: Findings, events: Sequence[Event]) -> Iterator[tuple[Column, list[float]]]:
    """Each time column, with its times in the rows of these events."""
    by_row = {event.row: findings.parts.get(event.row, [event.time]) for event in events}
    for place, column in enumerate(proposal.roles.get("time", ())):
        yield column, [time for parts in by_row.values() if (time := parts[place]) is not None]


def from_stated_starts(proposal: Proposal, body: Body) -> Body | None:
    """In total time, the rows with each meter set back by its reading at an event called the start, if there is one."""
    if not (proposal.needs.total_time and proposal.has("time")) or proposal.has("start"):
        return None
    stated = _rows_that_say_start(proposal, proposal.roles.get("state", ()))
    if not stated:
        return None
    starts: dict[int, float] = {}
    for events in _by_meter(body, is_one=False):
        first = min(events, key=lambda event: event.time)
        if first.time and first.row in stated and first.state != "failed":
            starts.update((event.row, first.time) for event in events)
    events = [_set_back(event, starts[event.row]) if event.row in starts else event for event in body.events]
    return attrs.evolve(body, events=events) if starts else None


def _set_back(event: Event, start: float) -> Event:
    last_ok = event.last_ok and max(0.0, difference(event.last_ok, start))
    return attrs.evolve(event, time=difference(event.time, start), last_ok=last_ok)


def _by_meter(body: Body, is_one: bool) -> Iterable[list[Event]]:
    meters: dict[str, list[Event]] = defaultdict(list)
    for event in body.events:
        meters["" if is_one else body.place_of(event)].append(event)
    return meters.values()


def first_readings(proposal: Proposal, body: Body) -> dict[int, float]:
    """By row: what its meter may have read before the test began, if that is not 0."""
    time, name = proposal.one("time"), proposal.one("station") or proposal.one("unit")
    has_readings = name is not None and name.has_repeats
    is_meter = proposal.has_a_meter or (time is not None and has_readings)
    is_by_period = proposal.has("total_time") and proposal.has("failures")
    if not (is_meter or is_by_period) or proposal.has("start"):
        return {}
    marked = _rows_of_starts(proposal, body) | _rows_of_the_first_day(proposal, body)
    starts: dict[int, float] = {}
    suspects = []
    usual = 0.0
    for events in _by_meter(body, is_one=is_by_period):
        first = min(events, key=lambda event: event.time)
        readings = sorted({event.time for event in events})
        is_large = (time is None or proposal.has_a_meter) and _dwarfs_the_gains(readings)
        if first.time and first.state != "failed" and len(readings) > 1 and first.row in marked:
            starts.update((event.row, first.time) for event in events)
        elif first.time and first.state != "failed" and is_large:
            suspects.append((events, first.time, readings[-1]))
        else:
            usual = max(usual, readings[-1])
    for events, start, end in suspects:
        if end - start / 2 > usual:  # One whose end is more like the others' than its gain is was only read late.
            starts.update((event.row, start) for event in events)
    return starts


def _dwarfs_the_gains(readings: Sequence[float]) -> bool:
    """Whether the first reading is far more than all that followed it, or than the usual gain between two readings."""
    gains = [later - earlier for earlier, later in pairwise(readings)]
    return 0 < 2 * sum(gains) < readings[0] or (len(gains) > 1 and 3 * max(gains) < readings[0])


def _rows_of_starts(proposal: Proposal, body: Body) -> set[int]:
    """The rows that say they are from before the test: "Week 0", or "initial reading" as an event or a remark."""
    worded = [*proposal.roles.get("note", ()), *proposal.roles.get("state", ())]
    periods = [column for column in proposal.passed_over if column.kind == "period"]
    zeros = {row for row, cells in proposal.table.body() if any(text_of(each.cell(cells)) == "0" for each in periods)}
    return zeros | (_rows_that_say_start(proposal, worded) - _rows_of_first_periods(proposal, body))


def _rows_of_first_periods(proposal: Proposal, body: Body) -> set[int]:
    """A total that is one period's time started at 0, whatever the row's remark says."""
    total = proposal.one("total_time")
    if total is None:
        return set()
    if own := [column for column in proposal.table.columns if column.title.unit and is_for_one_period(column.text)]:
        rows = proposal.table.body()
        return {row for row, cells in rows if any(each.cell(cells) == total.cell(cells) for each in own)}
    gains = [later - earlier for earlier, later in pairwise(sorted({event.time for event in body.events}))]
    usual = median(gains) if len(gains) > 1 else 0.0
    return {event.row for event in body.events if math.isclose(event.time, usual, rel_tol=0.05)}


def _rows_that_say_start(proposal: Proposal, columns: Sequence[Column]) -> set[int]:
    says_start = cache(lambda cell: finder("remarks.first_reading").search(plain(text_of(cell))))
    return {row for row, cells in proposal.table.body() if any(says_start(column.cell(cells)) for column in columns)}


def _rows_of_the_first_day(proposal: Proposal, body: Body) -> set[int]:
    """The rows of the first date, if a meter read 0 on it, or units that run together read far apart."""
    column = next(iter(proposal.date_columns), None)
    zeros = {event.row for event in body.events if not event.time}
    if column is None:
        return set()
    read = {event.row: event.time for event in body.events}
    dates = {row: text_of(column.cell(cells)) for row, cells in proposal.table.body() if row in read}
    first_day = {row for row, date in dates.items() if date and date == dates[min(dates)]}
    times = [read[row] for row in first_day]
    are_apart = not proposal.needs.total_time and len(times) > 2 and min(times) < _TOGETHER * max(times)
    return first_day if first_day & zeros or are_apart else set()


def with_meters_added(proposal: Proposal, findings: Findings, log: Log) -> Log:
    """Several meters as one total. A meter that was not read in a row stands where it last stood."""
    rows = list(dict.fromkeys(event.row for event in log.events if event.row in findings.parts))
    columns = proposal.roles["total_time"]
    if _is_newest_first([findings.parts[row] for row in rows]):
        rows.reverse()
    if rows != sorted(rows) and not _periods_fall(proposal):
        warning = (
            "The stations' times fall from row to row, and were taken for meters with the newest reading first. If "
            'each row has its own, title them like "Rig 1 hours this week".'
        )
        log = attrs.evolve(log, warnings=[warning, *log.warnings])
    readings = dict.fromkeys(columns, 0.0)
    unread = {}
    for row in rows:
        in_row = dict(zip(columns, findings.parts[row], strict=True))
        for column, reading in in_row.items():
            if reading is not None and reading < readings[column]:
                before = format_rounded(readings[column], 12)
                raise LogError(
                    f"{log.name}, row {row}, {column}: the meter goes back from {before}. Mend the reading or, if "
                    f"the meter was reset, add {before} to each reading since."
                )
            readings[column] = reading or readings[column]
        unread[row] = [readings[column] for column in columns if in_row[column] is None]
    events = [attrs.evolve(event, time=exact_sum([event.time, *unread.get(event.row, ())])) for event in log.events]
    return attrs.evolve(log, events=events)


def _periods_fall(proposal: Proposal) -> bool:
    """Whether the rows' own weeks or dates bear out that the newest comes first."""
    columns = (column for column in proposal.passed_over if column.kind in ("period", "date") and column.sample)
    return any(_numbers_in(column.sample[0]) > _numbers_in(column.sample[-1]) for column in columns)


def _numbers_in(cell: Cell) -> list[int]:
    return [int(part) for part in re.findall(r"\d{1,9}", text_of(cell))]


def _is_newest_first(rows: Sequence[Sequence[float | None]]) -> bool:
    meters = ([reading for reading in meter if reading is not None] for meter in zip(*rows, strict=True))
    gains = [later - earlier for meter in meters for earlier, later in pairwise(meter)]
    return sum(gain < 0 for gain in gains) > sum(gain > 0 for gain in gains)
