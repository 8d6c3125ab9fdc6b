"""Time for which a unit stood still, which may be in the times all the same; and the times without it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise

import attrs

from ...model.event import Event
from ..cells import text_of
from ..proposal import Proposal
from ..remarks import says_a_meter_ran_on, stated_times
from ..sheets import cell_name
from ..table import Column
from ..titles import is_for_one_period
from ..vocabulary import finder, plain
from .body import Body
from .values import BadCellError, Cells, difference


@attrs.frozen
class Downtime:
    row: int
    time: float
    place: str
    """What shows it, by the name that --ignore takes."""
    is_repair: bool = True
    """False for the time before a failure was found, which says nothing of how long its repair took."""


def downtimes_in(proposal: Proposal, body: Body) -> list[Downtime]:
    """From columns, from remarks, and from what more than those passed between a failure and its repair."""
    stated = [*in_columns(body, body.findings.downtimes), *_in_remarks(proposal, body)]
    was_found_late = proposal.needs.total_time and proposal.has("last_ok") and not proposal.needs.checklist
    if not (stated or body.repair_rows or was_found_late):
        return []
    meters = _meter_readings(proposal, body)
    if not (proposal.given.settings.downtime or any(says_a_meter_ran_on(event.note) for event in body.events)):
        stood_still = {row for readings in meters for row in _rows_of_a_stopped_meter(body, readings)}
        stated = [downtime for downtime in stated if downtime.row not in stood_still]
    if proposal.needs.total_time and not proposal.has("failures", "total_time"):
        still_down = set(_rows_of_last_failures(proposal, meters))
        stated = [downtime for downtime in stated if downtime.row not in still_down]
    known = by_row(stated)
    rows = dict(proposal.table.body()) if body.findings.unread_meters else {}
    gaps = [gap for readings in meters for gap in _until_repaired(proposal, body, readings, known, rows)]
    unseen = [gap for readings in meters for gap in _until_found(proposal, readings)] if was_found_late else []
    return [*stated, *gaps, *unseen]


def _rows_of_last_failures(proposal: Proposal, meters: Sequence[Sequence[Event]]) -> Iterator[int]:
    """A repair that follows a meter's last reading is in none of them."""
    for readings in meters:
        if (len(readings) > 1 or proposal.has_a_meter) and readings[-1].state == "failed":
            yield readings[-1].row


def _until_found(proposal: Proposal, readings: Sequence[Event]) -> Iterator[Downtime]:
    """A unit that was found failed may have been so since it was last seen working. Later readings hold that time."""
    column = proposal.roles["last_ok"][0]
    for event in readings[:-1]:
        was_found_late = event.state == "failed" and event.shown < event.time
        if was_found_late and (event.row, column.index) not in proposal.ignored.cells:
            place = f"cell {cell_name(event.row, column.index)}"
            yield Downtime(event.row, difference(event.time, event.shown), place, is_repair=False)


def by_row(downtimes: Sequence[Downtime]) -> dict[int, float]:
    times: dict[int, float] = defaultdict(float)
    for downtime in downtimes:
        times[downtime.row] += downtime.time
    return dict(times)


def in_columns(body: Body, rows: Mapping[int, Mapping[Column, float]]) -> list[Downtime]:
    """A row of totals was read too, and its downtime is only that of the others again."""
    unread = {row for row, _ in [*body.totals, *body.asides]}
    return [
        Downtime(row, time, column.label) for row in rows if row not in unread for column, time in rows[row].items()
    ]


def _in_remarks(proposal: Proposal, body: Body) -> Iterator[Downtime]:
    """As "down 30 h" is, or any length of time beside a failure. "At 610 h", or a time near the row's own, is none."""
    note = proposal.one("note")
    if not (note and proposal.needs.total_time) or proposal.has("downtime", "end"):
        return
    failed_rows = {event.row for event in body.events if event.state == "failed"}
    for event in {event.row: event for event in body.events if event.note}.values():
        names_a_stop = finder("titles.downtime", "cells.repair").search(plain(event.note))
        if not (names_a_stop or event.row in failed_rows):
            continue
        lengths = finder("remarks.when", after=r" ?\d[\d.,]*").sub("", event.note.casefold())
        times = map(body.values.amount, stated_times(lengths))
        time = sum(time for time in times if 2 * time < event.time)
        if time and _remark_counts(proposal, event.row, note):
            yield Downtime(event.row, time, f"cell {cell_name(event.row, note.index)}")


def _remark_counts(proposal: Proposal, row: int, column: Column) -> bool:
    """A remark may be ignored for another reason, which must not keep its downtime from being taken off."""
    return bool(proposal.given.settings.downtime) or (row, column.index) not in proposal.ignored.cells


def _rows_of_a_stopped_meter(body: Body, readings: Sequence[Event]) -> Iterator[int]:
    """A failure, and a next row with the same reading, show that the meter stood still."""
    for failure, after, later in zip(readings, readings[1:], readings[2:], strict=False):
        was_read_again = after.state != "failed" and after.row not in body.findings.unread_meters
        if failure.state == "failed" and was_read_again and failure.time == after.time < later.time:
            yield from (failure.row, after.row)


def _until_repaired(
    proposal: Proposal, body: Body, readings: Sequence[Event], known: Mapping[int, float], rows: Mapping[int, Cells]
) -> Iterator[Downtime]:
    """By the meter or, if it was not read at the repair, by the two rows' dates."""
    for before, event in pairwise(readings):
        was_down = before.state == "failed" or before.non_relevant or before.row in body.repair_rows
        if not was_down or event.row not in body.repair_rows:
            continue
        column, gap = proposal.roles["time"][0], event.time - before.time
        if event.row in body.findings.unread_meters and proposal.date_columns:
            column = proposal.date_columns[0]
            try:
                gap = _time_between(body, column, rows[before.row], rows[event.row])
            except BadCellError:
                problem = "is empty. Write the meter's reading at the repair"
                body.findings.ask(event.row, proposal.roles["time"][0], problem)
                continue
        gap -= known.get(before.row, 0.0) + known.get(event.row, 0.0)
        if gap > 0 and (event.row, column.index) not in proposal.ignored.cells:
            yield Downtime(event.row, gap, f"cell {cell_name(event.row, column.index)}")


def _time_between(body: Body, dates: Column, first: Cells, last: Cells) -> float:
    return abs(difference(body.values.moment(dates, last), body.values.moment(dates, first)))


def failures_with_none(proposal: Proposal, body: Body, found: Sequence[Downtime]) -> list[Downtime]:
    """Each repair whose length the sheet does not give, at its longest: until its meter's next reading."""
    known = {downtime.row for downtime in found if downtime.is_repair}
    if not known:
        return []
    known |= body.repair_rows - body.findings.unread_meters
    columns = [column for column in proposal.roles.get("downtime", ()) if column.kind != "date"]
    known |= {row for row, cells in body.failed_rows.items() if any(text_of(each.cell(cells)) for each in columns)}
    if proposal.has("total_time") and not proposal.has("failures"):
        end = max(event.time for event in body.events)
        failures = (event for event in body.events if event.state == "failed" and event.row not in known)
        return [
            Downtime(each.row, (end - each.time) / proposal.needs.stations, "") for each in failures if each.time < end
        ]
    return [
        Downtime(failure.row, after.time - failure.time, "")
        for readings in _meter_readings(proposal, body)
        for failure, after in pairwise(readings)
        if failure.state == "failed" and failure.row not in known and after.row not in known & body.repair_rows
    ]


def less_downtime(proposal: Proposal, body: Body, found: Sequence[Downtime]) -> list[Event]:
    """What a meter gained while its unit stood still is in all its later readings too."""
    downtimes = by_row(found)
    lost = dict(downtimes)
    if proposal.has("total_time"):
        lost = _lost_from_totals(proposal, body, downtimes)
    else:
        has_repairs = proposal.needs.total_time and not proposal.has("failures")
        for readings in _meter_readings(proposal, body):
            lost.update(_lost_by_each(readings, downtimes, has_repairs))
    return [_earlier(event, lost.get(event.row, 0.0)) for event in body.events]


def _lost_from_totals(proposal: Proposal, body: Body, downtimes: Mapping[int, float]) -> dict[int, float]:
    """A failure's repair comes after it. Any other downtime may have come before each total."""
    failures = [] if proposal.has("failures") else [event for event in body.events if event.state == "failed"]
    repairs = [(event.time, downtimes[event.row]) for event in failures if event.row in downtimes]
    whole = sum(downtimes.values())
    lost = dict.fromkeys((event.row for event in body.events), whole)
    for failure in failures:
        lost[failure.row] = whole - sum(length for time, length in repairs if time >= failure.time)
    return lost


def _meter_readings(proposal: Proposal, body: Body) -> list[list[Event]]:
    """For each station or unit whose times run one way, one event for each of its rows, the earliest first."""
    time = proposal.one("time")
    if time is None or proposal.rows_are_apart or is_for_one_period(time.text):
        return []
    by_place: dict[str, dict[int, Event]] = defaultdict(dict)
    for event in body.events:
        place = body.place_of(event)
        if (place or proposal.has_a_meter) and (event.row not in by_place[place] or event.state == "failed"):
            by_place[place][event.row] = event
    # Weeks of equal length are no readings.
    may_stand_still = proposal.has_a_meter or not proposal.has("failures")
    either_way = [events for rows in by_place.values() for events in _both_ways(list(rows.values()))]
    return [events for events in either_way if _rises(events, may_stand_still)]


def _both_ways(events: list[Event]) -> list[list[Event]]:
    return [events] if events[0].time == events[-1].time else [events, events[::-1]]


def _rises(events: Sequence[Event], may_stand_still: bool) -> bool:
    times = [event.time for event in events]
    return times == sorted(times if may_stand_still else set(times))


def _lost_by_each(readings: Sequence[Event], downtimes: Mapping[int, float], has_repairs: bool) -> dict[int, float]:
    """A failure's repair follows its reading. So may any row's downtime, so no reading is left above a later one."""
    left = []
    lost = 0.0
    for event in readings:
        own = downtimes.get(event.row, 0.0)
        is_repaired = has_repairs and (event.state == "failed" or event.non_relevant) and event is not readings[-1]
        left.append(event.time - lost - (0.0 if is_repaired else own))
        lost += own
    lowest = list(accumulate(reversed(left), min))[::-1]
    return {event.row: event.time - time for event, time in zip(readings, lowest, strict=True)}


def _earlier(event: Event, lost: float) -> Event:
    if not lost:
        return event

    def less(time: float) -> float:
        return max(0.0, round(time - lost, 9))

    return attrs.evolve(event, time=less(event.time), last_ok=event.last_ok and less(event.last_ok))
