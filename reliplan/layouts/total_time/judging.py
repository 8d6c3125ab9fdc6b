"""Where a test in total time stands, as facts."""

import attrs

from ...model.boundary import Boundary, Crossing
from ...model.log import Log
from ...model.results import Decision, Verdict


@attrs.frozen(kw_only=True)
class Standing:
    end: Crossing
    """Where the test ends if nothing else fails."""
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


def judge(boundary: Boundary, log: Log, stations: int) -> Standing:
    failures, shown = log.total_times(stations)
    end = boundary.replay(failures)
    return Standing(
        end=end,
        shown=shown,
        late_failures=sum(count for _, count in failures) - end.failures,
        found_at_inspection=log.total_time and any(event.last_ok is not None for event in log.events),
    )


def results_as_good(boundary: Boundary, decision: Decision) -> Boundary:
    """The boundary that accepts each result at least as good as this finished test's."""
    failures = decision.failures
    if decision.verdict != "accept":
        failures = min(failures - 1, boundary.allowed_failures)
    return boundary.until(failures, decision.reading or 0)
