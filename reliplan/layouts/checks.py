"""Failures that are found only at checks: where they are placed, and how a schedule is written."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

import attrs

from ..base.wording import listed, number
from ..maths.exact import as_typed
from ..model.boundary import Crossing
from ..model.event import Event
from ..model.log import Log
from ..model.results import Decision

_MOST_LISTED = 30
_MOST_EXTRAS_LISTED = 500


def placed(log: Log, checks: Sequence[float]) -> Log:
    """A failure with no last_ok was found at the latest check at or before its time, and came after the one before."""
    last_ok = {}
    for failure, seen_working in log.previous_readings().items():
        before = bisect_right(checks, failure.time) - 2
        last_ok[failure] = max(seen_working, checks[before] if before >= 0 else 0.0)
    return attrs.evolve(log.with_last_ok(last_ok), exact_times=True)


def next_check(time: float, checks: Sequence[float]) -> float:
    """The check at which a failure at this time is found, or the time itself if it is past them all."""
    place = bisect_left(checks, time)
    return checks[place] if place < len(checks) else time


def found_late(events: Iterable[Event], end: Crossing) -> Event | None:
    """The failure at which a test ends, if only the readings on each side of it are known."""
    failures = (event for event in events if event.state == "failed" and event.last_ok is not None)
    return next((event for event in failures if event.age == end.reading and event.shown < event.time), None)


def placed_reading(decision: Decision) -> float:
    """The decision's reading or, if a failure rejects at a check, the earlier one at which that failure is placed."""
    if decision.verdict == "reject" and decision.path:
        return min(decision.path[-1][0], decision.reading or 0)
    return decision.reading or 0


def schedule_text(checks: Sequence[float], unit: str) -> str:
    """When to check, to follow "check the units". A long schedule is told by its usual interval."""
    if len(checks) <= _MOST_LISTED:
        return f"at {listed(map(number, checks), 'and')} {unit}"
    exact = [as_typed(time) for time in checks]
    ((step, _),) = Counter(later - earlier for earlier, later in pairwise(exact)).most_common(1)
    extras = [float(time) for time in exact if time % step]
    if len(exact) - len(extras) == exact[-1] // step and len(extras) <= _MOST_LISTED:
        also = f", and also at {listed(map(number, extras), 'and')} {unit}" if extras else ""
        interval = unit.removesuffix("s") if step == 1 else f"{number(float(step))} {unit}"
        return f"every {interval} up to {number(checks[-1])}{also}"
    if len(checks) <= _MOST_EXTRAS_LISTED:
        return f"at {listed(map(number, checks), 'and')} {unit}"
    span = f"from {number(checks[0])} to {number(checks[-1])} {unit}"
    return f'at the {len(checks)} times, {span}, that the plan\'s file lists under "checks"'
