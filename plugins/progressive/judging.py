"""The verdict of a progressive test, from the score v = sum of (time / L)^shape over all units."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Literal

import attrs

from reliplan.plugin import Decision, Event, Log, Roster, Rounding, counted, figure, late_failures, number

from .model import ProgressivePlan, ProgressiveSpec


@attrs.frozen
class Judge:
    spec: ProgressiveSpec
    plan: ProgressivePlan

    def score(self, units: Sequence[Event], until: float) -> float:
        length, shape = self.spec.reference_time, self.spec.life.shape
        return math.fsum(u.count * min(min(u.age, until) / length, 1e6) ** shape for u in units)

    def enough(self, units: Sequence[Event]) -> float:
        """The age at which the score reaches k if the units still on test do not fail; infinite if it never does."""
        length, shape = self.spec.reference_time, self.spec.life.shape
        owed, left = self.plan.acceptance_constant, sum(unit.count for unit in units)
        for unit in sorted((u for u in units if u.state != "running"), key=lambda u: u.age):
            if unit.age >= length * (owed / left) ** (1 / shape):
                break
            owed, left = max(0, owed - unit.count * (unit.age / length) ** shape), left - unit.count
        return float(length * (owed / left) ** (1 / shape)) if left else math.inf

    def _departures(self, roster: Roster, until: float) -> list[str]:
        """A warning if the withdrawals before the end are not the scheme's."""
        failures = sorted((u.time, u.count) for u in roster.units if u.state == "failed" and u.age < until)
        planned: Counter[float] = Counter()
        seen = 0
        for time, count in failures:
            planned[time] += sum(self.plan.removals[seen : min(seen + count, self.plan.failures - 1)])
            seen += count
        logged: Counter[float] = Counter()
        for unit in roster.units:
            if unit.state not in ("failed", "running") and unit.time < until:
                logged[unit.time] += unit.count
        if +planned == logged:
            return []
        found = f"it has {logged.total()} where the scheme has {planned.total()}"
        found = "some are not at the time of their failure" if logged.total() == planned.total() else found
        return [
            f"The log's removals differ from the scheme: {found}. The verdict uses the times logged, so give each "
            "withdrawn unit a row."
        ]

    def decide(self, log: Log) -> Decision:
        plan, roster = self.plan, log.roster(self.plan.units)
        units = [*roster.units, *[Event("running", 0.0, roster.unlisted)] * bool(roster.unlisted)]
        failures, last, seen = roster.failures(), math.inf, 0
        for time, count in failures:
            if seen < plan.failures <= seen + count:
                last = time
            seen += count
        enough = self.enough(units)
        shown = min((unit.time for unit in units if unit.state == "running"), default=math.inf)
        ran_out = last == math.inf and roster.count("failed", "removed", "suspended", "passed") >= plan.units
        early = (self.spec.test.stop_early or ran_out) and enough < last
        end = enough if early else last
        reading = min(end, shown, max(unit.age for unit in units))
        verdict, step, reason = self._verdict(units, end, early, ran_out, enough <= end, shown)
        if verdict == "reject":
            reading = end
        counted_to = math.inf if verdict == "continue" and end == math.inf else end
        path, total = [], 0
        for time, count in failures:
            if time <= counted_to:
                total += count
                path.append((self.score(units, time) if len(failures) <= 200 else 0.0, total))
        warnings = [*self._departures(roster, counted_to), *late_failures(seen - total)]
        if roster.listed > plan.units:
            warnings.append(f"The log lists {roster.listed} units and the plan has {plan.units}. Every failure counts.")
        until = end if verdict == "continue" and end < math.inf else None
        path = [*(path if len(failures) <= 200 else []), (self.score(units, reading), total)]
        return Decision(verdict, reason, step, total, reading, until, warnings=warnings, path=path)

    def _verdict(
        self, units: Sequence[Event], end: float, early: bool, ran_out: bool, reaches: bool, shown: float
    ) -> tuple[Literal["accept", "reject", "continue"], str, str]:
        """`reaches` says whether the score reaches k by the end if the running units are credited that far."""
        plan, unit, k = self.plan, self.spec.time_unit, number(self.plan.acceptance_constant)
        score = figure(self.score(units, end), 6)
        if end == math.inf:
            if ran_out:
                return (
                    "continue",
                    "run-out",
                    f"The score is {score}, short of {k}, with fewer than {counted(plan.failures, 'failure')}. Go "
                    "on with fresh units.",
                )
            left = plan.failures - sum(u.count for u in units if u.state == "failed")
            return (
                "continue",
                "run",
                f"The test runs until failure {plan.failures}: {counted(left, 'more failure')}, whenever they come.",
            )
        if not reaches:
            return (
                "reject",
                "reject",
                f"At failure {plan.failures} the score is {'at most ' * (shown < end)}{score}, short of {k}.",
            )
        if shown < end:
            time = f"{number(Rounding(digits=6).up(end))} {unit}"
            reason = f"Each unit still on test must be shown to reach {time}; the least shown is {figure(shown, 10)}."
            return "continue", "run-out" if ran_out else "run", f"{reason} Add their rows, or give --elapsed."
        if early:
            return (
                "accept",
                "run-out" if ran_out else "accept-early",
                f"The score reached {k} at {figure(end, 6)} {unit}, before failure {plan.failures}.",
            )
        return "accept", "accept", f"At failure {plan.failures} the score is {score}, which is at least {k}."
