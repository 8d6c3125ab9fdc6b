"""The rows' times as they would be with the lost time taken off."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate

import attrs

from ...model.event import Event
from ..proposal import Proposal
from ..titles import is_for_one_period
from .body import Body


def stated_downtimes(proposal: Proposal, body: Body) -> dict[int, float]:
    """By row: the downtime that may be in the times. A meter that reads the same after a failure stood still."""
    downtimes = dict(body.findings.downtimes)
    for readings in meter_readings(proposal, body) if downtimes and not proposal.given.settings.downtime else ():
        for failure, after, later in zip(readings, readings[1:], readings[2:], strict=False):
            if failure.state == "failed" and after.state != "failed" and failure.time == after.time < later.time:
                downtimes.pop(failure.row, None)
                downtimes.pop(after.row, None)
    return downtimes


def less_downtime(proposal: Proposal, body: Body, downtimes: Mapping[int, float]) -> list[Event]:
    """`downtimes` are by row. What a meter gained while its unit stood still is in all its later readings too."""
    lost = dict(downtimes)
    if proposal.has("total_time"):
        lost = dict.fromkeys((event.row for event in body.events), sum(downtimes.values()))
    else:
        for readings in meter_readings(proposal, body):
            lost.update(_lost_by_each(readings, downtimes))
    return [_earlier(event, lost.get(event.row, 0.0)) for event in body.events]


def meter_readings(proposal: Proposal, body: Body) -> list[list[Event]]:
    """For each station or unit whose times run one way, one event for each of its rows, the earliest first."""
    time = proposal.one("time")
    is_meter = time is not None and time.kind == "meter"
    rows_are_apart = "unit" in proposal.given.columns and not proposal.has("unit")
    if time is None or rows_are_apart or is_for_one_period(time.text):
        return []
    by_place: dict[str, dict[int, Event]] = defaultdict(dict)
    for event in body.events:
        place = body.place_of(event)
        if (place or is_meter) and (event.row not in by_place[place] or event.state == "failed"):
            by_place[place][event.row] = event
    may_stand_still = is_meter or not proposal.has("failures")  # Weeks of equal length are no readings.
    either_way = [events for rows in by_place.values() for events in _both_ways(list(rows.values()))]
    return [events for events in either_way if _rises(events, may_stand_still)]


def _both_ways(events: list[Event]) -> list[list[Event]]:
    return [events] if events[0].time == events[-1].time else [events, events[::-1]]


def _rises(events: Sequence[Event], may_stand_still: bool) -> bool:
    times = [event.time for event in events]
    return times == sorted(times if may_stand_still else set(times))


def _lost_by_each(readings: Sequence[Event], downtimes: Mapping[int, float]) -> dict[int, float]:
    """A row may give the downtime that follows its reading, so no reading is left above a later one."""
    so_far = accumulate(downtimes.get(event.row, 0.0) for event in readings)
    left = [event.time - lost for event, lost in zip(readings, so_far, strict=True)]
    lowest = list(accumulate(reversed(left), min))[::-1]
    return {event.row: event.time - time for event, time in zip(readings, lowest, strict=True)}


def _earlier(event: Event, lost: float) -> Event:
    def less(time: float) -> float:
        return max(0.0, round(time - lost, 9))

    return attrs.evolve(event, time=less(event.time), last_ok=event.last_ok and less(event.last_ok)) if lost else event
