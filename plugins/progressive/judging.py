"""What the log of a progressive test shows, by the score v = sum of (time / L)^shape over all units."""

import enum
import math
from collections import Counter
from collections.abc import Sequence
from typing import Literal

import attrs

from reliplan.plugin import Event, Log, Roster

from .model import ProgressivePlan, ProgressiveSpec

# Each point of the path costs a pass over all units.
_MOST_PATH_POINTS = 200


class Finding(enum.Enum):
    """How the score stands against the acceptance constant."""

    NEEDS_FAILURES = enum.auto()
    NEEDS_FRESH_UNITS = enum.auto()
    NEEDS_READINGS = enum.auto()
    """The score is enough if the units still on test ran to the end, which the log does not show."""
    TOO_LOW = enum.auto()
    ENOUGH_EARLY = enum.auto()
    ENOUGH = enum.auto()


@attrs.frozen(kw_only=True)
class Departure:
    """The units withdrawn before the end, when they differ from the scheme in number or in time."""

    planned: int
    logged: int


@attrs.frozen(kw_only=True)
class Judgement:
    """Where the test stands."""

    finding: Finding
    ran_out: bool
    """Whether every unit came off before the last planned failure."""
    end: float
    """The age at which the test ends; infinite if that is not known yet."""
    score: float
    """The score at the end, as far as the log shows."""
    whole_score: float
    """The score of all that the log shows."""
    least_running: float
    """The least time shown for a unit still on test; infinite if there is none."""
    reading: float
    failures: int
    """The failures up to the end."""
    logged_failures: int
    listed: int
    departure: Departure | None
    path: Sequence[tuple[float, int]]

    @property
    def verdict(self) -> Literal["accept", "reject", "continue"]:
        if self.finding in (Finding.ENOUGH, Finding.ENOUGH_EARLY):
            return "accept"
        if self.finding is Finding.TOO_LOW:
            return "reject"
        return "continue"


def score(spec: ProgressiveSpec, units: Sequence[Event], until: float) -> float:
    """The score of these units, with none credited past the age `until`."""
    length = spec.reference_time
    shape = spec.life.shape
    terms = []
    for unit in units:
        ratio = min(unit.age, until) / length
        terms.append(unit.count * min(ratio, 1e6) ** shape)  # The cap keeps the power from overflowing.
    return math.fsum(terms)


def age_for_score(spec: ProgressiveSpec, owed: float, units: int) -> float:
    """The age at which this many units together have a score of `owed`: L (owed / units)^(1 / shape)."""
    return float(spec.reference_time * (owed / units) ** (1 / spec.life.shape))


def judge(spec: ProgressiveSpec, plan: ProgressivePlan, log: Log) -> Judgement:
    """Find when the test ends, and how the score stands then."""
    roster = log.roster(plan.units)
    units = list(roster.units)
    if roster.unlisted:
        units.append(Event("running", 0.0, count=roster.unlisted))
    failures = roster.failures()

    last_failure = _age_at_failure(failures, plan.failures)
    enough_at = _age_when_enough(spec, plan, units)
    ran_out = last_failure == math.inf and roster.count("failed", "removed", "suspended", "passed") >= plan.units
    ends_early = (spec.test.stop_early or ran_out) and enough_at < last_failure
    end = enough_at if ends_early else last_failure
    least_running = min((unit.time for unit in units if unit.state == "running"), default=math.inf)

    if end == math.inf:
        finding = Finding.NEEDS_FRESH_UNITS if ran_out else Finding.NEEDS_FAILURES
    elif enough_at > end:
        finding = Finding.TOO_LOW
    elif least_running < end:
        finding = Finding.NEEDS_READINGS
    elif ends_early:
        finding = Finding.ENOUGH_EARLY
    else:
        finding = Finding.ENOUGH

    if finding is Finding.TOO_LOW:
        reading = end
    else:
        reading = min(end, least_running, max(unit.age for unit in units))

    path = []
    failures_by_end = 0
    for age, count in failures:
        if age <= end:
            failures_by_end += count
            if len(failures) <= _MOST_PATH_POINTS:
                path.append((score(spec, units, age), failures_by_end))
    path.append((score(spec, units, reading), failures_by_end))

    return Judgement(
        finding=finding,
        ran_out=ran_out,
        end=end,
        score=score(spec, units, end),
        whole_score=score(spec, units, math.inf),
        least_running=least_running,
        reading=reading,
        failures=failures_by_end,
        logged_failures=roster.count("failed"),
        listed=roster.listed,
        departure=_departure(plan, roster, end),
        path=path,
    )


def _age_at_failure(failures: Sequence[tuple[float, int]], wanted: int) -> float:
    """The age at failure number `wanted`; infinite if it has not come."""
    seen = 0
    for age, count in failures:
        seen += count
        if seen >= wanted:
            return age
    return math.inf


def _age_when_enough(spec: ProgressiveSpec, plan: ProgressivePlan, units: Sequence[Event]) -> float:
    """The age at which the score reaches k if the units still on test do not fail; infinite if it never does."""
    owed = plan.acceptance_constant
    left = sum(unit.count for unit in units)
    stopped = [unit for unit in units if unit.state != "running"]
    for unit in sorted(stopped, key=lambda unit: unit.age):
        if unit.age >= age_for_score(spec, owed, left):
            break
        owed = max(0, owed - unit.count * (unit.age / spec.reference_time) ** spec.life.shape)
        left -= unit.count
    if left == 0:
        return math.inf
    return age_for_score(spec, owed, left)


def _departure(plan: ProgressivePlan, roster: Roster, end: float) -> Departure | None:
    """Compare the withdrawals before the end with the scheme's, time by time."""
    failures = sorted((unit.time, unit.count) for unit in roster.units if unit.state == "failed" and unit.age < end)
    planned: Counter[float] = Counter()
    seen = 0
    for time, count in failures:
        # The last failure ends the test, so its removals need no rows.
        due = sum(plan.removals[seen : min(seen + count, plan.failures - 1)])
        if due:
            planned[time] += due
        seen += count

    logged: Counter[float] = Counter()
    for unit in roster.units:
        if unit.state not in ("failed", "running") and unit.time < end:
            logged[unit.time] += unit.count
    if planned == logged:
        return None
    return Departure(planned=planned.total(), logged=logged.total())
