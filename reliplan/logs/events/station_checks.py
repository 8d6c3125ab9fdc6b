"""Logs of stations that are checked together: an interval counts towards the total only if it ends in a tick."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

import attrs

from ...base.wording import brief, number
from ...maths.exact import as_typed
from ...model.checklist import TICKS_SO_FAR
from ...model.event import Event, name_key
from ...model.log import Doubt, Log
from ..cells import is_blank, text_of
from ..proposal import Proposal
from .body import Body

Spans = Counter[tuple[float, float]]
"""For each start and end, how many stations worked from the one to the other."""


def at_checks(proposal: Proposal, body: Body, log: Log) -> Log:
    """The log in total time, if each row's time is that of a check of all stations. If not, the log as it is."""
    assert proposal.needs.checklist
    if proposal.is_station_grid:
        _check_headings(proposal, body, proposal.needs.checklist.times[0])
        worked = Counter((event.last_ok or 0.0, event.time) for event in log.events if event.state == "running")
        doubts = [*log.doubts, *map(Doubt, _wrong_sums(proposal, body, log))]
        return _in_total_time(attrs.evolve(log, doubts=doubts), worked)
    interval = proposal.needs.checklist.times[0]
    log = attrs.evolve(log, events=[_after_the_check_before(event, interval) for event in log.events])
    stations = _by_station(body, log)
    is_a_reading_each = not (body.findings.spans or proposal.has("failures"))
    if is_a_reading_each and sum(events[0].count for events in stations) <= proposal.needs.stations:
        return _in_total_time(log, sum((_worked(events, interval) for events in stations), Counter()))
    return log


def _check_headings(proposal: Proposal, body: Body, interval: float) -> None:
    """A tick is one interval. Under a heading that is a meter's reading, the first would be worth all of that."""
    times = sorted((body.values.check_time(column), column.index, column) for column in proposal.checks)
    for place, (time, _, column) in enumerate(times, 1):
        due = float(as_typed(interval) * place)
        if not math.isclose(time, due):
            raise proposal.refusal(
                f"{column} is check {place}, which the plan has at {number(due)} {proposal.needs.time_unit}. Head each "
                "column with the plan's time, whatever a meter read."
            )


def _after_the_check_before(event: Event, interval: float) -> Event:
    if not (event.state == "failed" or event.non_relevant) or event.last_ok is not None:
        return event
    step = as_typed(interval)
    return attrs.evolve(event, last_ok=float(max(0, as_typed(event.time) // step - 1) * step))


def _by_station(body: Body, log: Log) -> list[list[Event]]:
    stations: dict[str, list[Event]] = defaultdict(list)
    for place, event in enumerate(log.events):
        name = body.groups.get(event.row, ("", ""))[1] or name_key(event.unit)
        stations[name or f" {place}"].append(event)
    return list(stations.values())


def _worked(events: Sequence[Event], interval: float) -> Spans:
    """A station's meter runs to its last check, apart from each interval in which it failed."""
    step = as_typed(interval)
    spans: Spans = Counter()
    start = 0.0
    for event in sorted(events, key=lambda event: event.time):
        if event.last_ok is not None:
            spans[start, max(start, event.last_ok)] += event.count
            start = event.time
    last_check = float(as_typed(max(event.time for event in events)) // step * step)
    spans[start, max(start, last_check)] += min(event.count for event in events)
    return spans


def _in_total_time(log: Log, worked: Spans) -> Log:
    spans = [(as_typed(start), as_typed(end), count) for (start, end), count in worked.items()]

    def total_at(time: float) -> float:
        now = as_typed(time)
        return float(sum((max(Fraction(), min(now, end) - start) * count for start, end, count in spans), Fraction()))

    events = []
    for event in sorted(log.events, key=lambda event: event.time):
        if event.state in ("failed", "removed"):
            last_ok = total_at(event.last_ok or 0.0) if event.state == "failed" else None
            events.append(attrs.evolve(event, time=total_at(event.time), last_ok=last_ok))
    if log.events:
        last = max(log.events, key=lambda event: (event.time, event.row))
        events.append(Event("running", total_at(last.time), row=last.row))
    return attrs.evolve(log, events=events, total_time=True)


def _wrong_sums(proposal: Proposal, body: Body, log: Log) -> Iterator[str]:
    """The first running total of each kind that is not what the marks above it add up to."""
    for row, cells in body.running_totals:
        label = text_of(cells[0])
        state = "running" if label == TICKS_SO_FAR else "failed"
        marks = sorted(event.time for event in log.events if event.state == state)
        for column in proposal.checks:
            counted = bisect_right(marks, body.values.check_time(column))
            if not is_blank(column.cell(cells)) and text_of(column.cell(cells)) != str(counted):
                yield (
                    f'In row {row}, "{label}" is {brief(text_of(column.cell(cells)))} in {column}, but the marks add '
                    f'up to {counted}. Mend one of them, or add --ignore "row {row}".'
                )
                break
