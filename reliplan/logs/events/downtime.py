"""The rows' times as they would be with the lost time taken off."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate

import attrs

from ...model.event import Event
from ..proposal import Proposal
from .body import Body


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
    by_place: dict[str, dict[int, Event]] = defaultdict(dict)
    for event in body.events:
        place = body.place_of(event)
        if place or (time and time.kind == "meter"):
            rows = by_place[place]
            if event.row not in rows or event.state == "failed":
                rows[event.row] = event
    either_way = ([list(rows.values()), list(reversed(rows.values()))] for rows in by_place.values())
    in_order = (next(filter(_only_rises, ways), []) for ways in either_way)
    return list(filter(None, in_order))


def _only_rises(events: Sequence[Event]) -> bool:
    times = [event.time for event in events]
    return times == sorted(times)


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
