"""Where a test whose units start together stands, as facts."""

import math
from collections.abc import Sequence

import attrs

from ...model.boundary import Boundary, Crossing
from ...model.event import Event
from ...model.results import Decision, Verdict
from ...model.roster import Roster
from ..checks import found_late, next_check, placed_reading


@attrs.frozen(kw_only=True)
class Standing:
    end: Crossing
    """Where the test ends if nothing else fails."""
    found_late: Event | None
    """The failure that rejects, if it was found at an inspection."""
    needed: int
    """The units that must reach the end, or fail."""
    listed: int
    unlisted: int
    replaced: int
    """The units that were removed before the end."""
    removed: int
    late_failures: int
    short: int
    """How many more units must reach the end."""
    reading: float
    running_will_do: bool
    """Whether the units that are still running are enough to reach it."""

    @property
    def verdict(self) -> Verdict:
        if self.end.kind != "accept":
            return "reject"
        return "continue" if self.short > 0 else "accept"


def judge(boundary: Boundary, roster: Roster, needed: int, checks: Sequence[float]) -> Standing:
    end = boundary.replay(roster.failures())
    short = needed - roster.settled(end.reading) if end.kind == "accept" else 0
    reading = end.reading if end.kind == "accept" else next_check(end.reading, checks)
    running_will_do = False
    if short > 0:
        running = Roster([unit for unit in roster.units if unit.state == "running" and unit.time < end.reading], 0, 0)
        running_will_do = not roster.unlisted and running.count("running") >= short
        reading = running.reached(short) if running_will_do else min(roster.reached(needed), end.reading)
    return Standing(
        end=end,
        found_late=found_late(roster.units, end),
        needed=needed,
        listed=roster.listed,
        unlisted=roster.unlisted,
        replaced=sum(unit.count for unit in roster.units if unit.state == "removed" and unit.time < end.reading),
        removed=roster.count("removed"),
        late_failures=roster.count("failed") - end.failures,
        short=short,
        reading=reading,
        running_will_do=running_will_do,
    )


def results_as_good(boundary: Boundary, decision: Decision) -> Boundary:
    """The boundary that accepts each result at least as good as this finished test's."""
    if decision.verdict == "accept":
        return boundary.until(decision.failures, math.inf)
    reading = placed_reading(decision)
    fatal = boundary.deciding_failure(Crossing("reject", reading, decision.failures, decision.path))
    return boundary.until(fatal - 1, reading)
