"""Where a test in total time stands, as facts."""

import attrs

from ...model.boundary import Boundary, Crossing
from ...model.event import Event
from ...model.log import Log
from ...model.results import Decision, Verdict
from ..checks import found_late, placed_reading
from .ticks import TickRule, tidy


@attrs.frozen(kw_only=True)
class Standing:
    end: Crossing
    """Where the test ends if nothing else fails."""
    reading: float
    """The total at the end. With checks it is that of the check which gives the verdict."""
    found_late: Event | None
    """The failure that rejects, if it was found at an inspection."""
    shown: float
    """The total time that the log shows."""
    late_failures: int
    found_at_inspection: bool
    """Whether the operator's own totals may hold time that a unit stood failed."""

    @property
    def verdict(self) -> Verdict:
        if self.end.kind != "accept":
            return "reject"
        return "accept" if self.shown >= self.end.reading else "continue"


def judge(boundary: Boundary, log: Log, stations: int, ticks: TickRule | None) -> Standing:
    failures, shown = log.total_times(stations)
    if ticks and log.total_time and log.elapsed is None:  # A failure's row has the total of the check that found it.
        shown = tidy(max((event.time for event in log.events), default=0.0))
    end = boundary.replay(failures)
    late = found_late(log.events, end) if log.total_time else None
    reading = end.reading
    if ticks and end.kind == "accept":
        reading = max(end.reading, min(shown, ticks.total_at_accept(end.failures)))
    elif ticks and late:
        reading = tidy(late.time)
    return Standing(
        end=end,
        reading=reading,
        found_late=late,
        shown=shown,
        late_failures=sum(count for _, count in failures) - end.failures,
        found_at_inspection=log.total_time and not ticks and any(event.last_ok is not None for event in log.events),
    )


def results_as_good(boundary: Boundary, decision: Decision) -> Boundary:
    """The boundary that accepts each result at least as good as this finished test's."""
    failures = decision.failures
    if decision.verdict != "accept":
        failures = min(failures - 1, boundary.allowed_failures)
    return boundary.until(failures, placed_reading(decision))
