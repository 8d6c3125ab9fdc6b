"""The classical demonstration test: n units run to time t, with at most c failures."""

import math
from importlib.resources import files

import attrs

from reliplan.plugin import (
    MAX_UNITS,
    Assessment,
    Boundary,
    Decision,
    Failures,
    LifeSpec,
    Log,
    Roster,
    Rounding,
    SpecError,
    Step,
    Time,
    TimedTest,
    Together,
    Units,
    binomial_cdf,
    binomial_sf,
    counted,
    figure,
    hookimpl,
    key,
    late_failures,
    least,
    least_sized_plan,
    least_timed_plan,
    number,
    percent,
    special,
)


@attrs.frozen
class Test(TimedTest):
    units: Units | None = key("The units on test. Give units, duration or both.", None)
    duration: Time | None = key("The time that each unit runs.", None)
    allowed_failures: Failures | None = key("Default: 0, or the fewest that meet the producer's risk.", None)

    def check_size(self) -> None:
        if self.units is None and self.duration is None:
            raise SpecError("", "needs units (to solve for the duration), duration (to solve for the units), or both.")
        if self.units is not None and (self.allowed_failures or 0) >= self.units:
            raise SpecError(
                "allowed_failures", f"is {self.allowed_failures}; it must be less than units, {self.units}."
            )


@attrs.frozen
class DemonstrationSpec(LifeSpec):
    test: Test = key("What is fixed about the test.")


@attrs.frozen
class DemonstrationPlan:
    units: int
    duration: Time
    allowed_failures: int


def _failing(spec: LifeSpec, time: float, at: float) -> float:
    return -math.expm1(-spec.hazard(time, at))


def _duration(spec: LifeSpec, n: int, c: int) -> float:
    """The t with BinomialCdf(c; n, F(t)) equal to the consumer's risk."""
    risk = spec.claim.consumer_risk
    failing = special.betainccinv(c + 1, n - c, risk)
    hazard = -math.log1p(-failing) if failing < 0.5 else -math.log(special.betaincinv(n - c, c + 1, risk))
    return float(spec.time_for(hazard, spec.claim.required))


def _units(spec: LifeSpec, t: float, c: int) -> int | None:
    failing = _failing(spec, t, spec.claim.required)
    return least(lambda n: spec.claim.meets_consumer_risk(float(binomial_cdf(c, n, failing))), c + 1, MAX_UNITS)


def _producer_risk(spec: LifeSpec, n: int, t: float, c: int) -> float:
    return 0.0 if spec.claim.goal is None else float(binomial_sf(c, n, _failing(spec, t, spec.claim.goal)))


def _solve(spec: DemonstrationSpec, low: int, high: int) -> DemonstrationPlan | None:
    """The plan with the fewest allowed failures, from low to high, that keeps both risks."""
    n, t, fair = spec.test.units, spec.test.duration, spec.claim.meets_producer_risk
    if n and t:
        c = least(lambda c: fair(_producer_risk(spec, n, t, c)), low, min(high, n - 1))
        safe = c is not None and spec.claim.meets_consumer_risk(
            float(binomial_cdf(c, n, _failing(spec, t, spec.claim.required)))
        )
        return DemonstrationPlan(n, t, c) if safe and c is not None else None
    if n:
        found = least_timed_plan(
            lambda c: _duration(spec, n, c),
            lambda c, t: fair(_producer_risk(spec, n, t, c)),
            spec.test.time_resolution,
            low,
            min(high, n - 1),
        )
        return DemonstrationPlan(n, found[1], found[0]) if found else None
    assert t
    found = least_sized_plan(
        lambda c: _units(spec, t, c), lambda c, n: fair(_producer_risk(spec, int(n), t, c)), low, high
    )
    return DemonstrationPlan(int(found[1]), t, found[0]) if found else None


def _impossible(spec: DemonstrationSpec) -> SpecError:
    test = spec.test
    if test.duration and not test.units and _units(spec, test.duration, test.allowed_failures or 0) is None:
        cure = "Test for longer, allow fewer failures, or relax the requirement."
        return SpecError("test.duration", f"is {number(test.duration)}, which needs over {MAX_UNITS} units. {cure}")
    risks = f"the producer's risk of {percent(spec.claim.producer_risk or 0)} as well as the confidence"
    if test.allowed_failures is not None and (other := _solve(spec, test.allowed_failures, MAX_UNITS)):
        cure = f"Allow {other.allowed_failures}, or raise goal.producer_risk."
        return SpecError("test.allowed_failures", f"is {test.allowed_failures}, too few to keep {risks}. {cure}")
    name, value = ("units", test.units) if test.units else ("duration", test.duration or 0)
    cure = (
        f"Raise it, {'use a finer time_resolution, ' * bool(test.time_resolution)}or raise the goal or "
        "goal.producer_risk."
    )
    return SpecError(f"test.{name}", f"is {number(value)}, too small for any plan to keep {risks}. {cure}")


@attrs.frozen
class WithMakeUp(Together):
    """A zero-failure test, in which the other units may run longer to make up for a removed one."""

    rounding: Rounding

    def _make_up_time(self, roster: Roster) -> float:
        """The age to which the others must run for the sum of time^shape to be the planned one."""
        planned, shape = self.boundary.accept_at[0], self.spec.life.shape
        owed, others, time = float(self.units), max(self.units, roster.listed), planned
        stopped = (unit for unit in roster.units if unit.state not in ("running", "failed"))
        for unit in sorted(stopped, key=lambda unit: unit.time):
            if unit.time >= time or unit.count >= others:
                break
            owed, others = owed - unit.count * (unit.time / planned) ** shape, others - unit.count
            time = max(planned, self.rounding.up(planned * (max(owed, 0) / others) ** (1 / shape)))
        return time

    def decide(self, log: Log) -> Decision:
        roster = log.roster(self.units)
        decision, removed = self.judge(roster, self.units), roster.count("removed")
        fresh = roster.listed - removed >= self.units or any(unit.stage == 0 for unit in roster.units)
        if decision.verdict != "continue" or not removed or fresh:
            return decision
        time = self._make_up_time(roster)
        short = sum(u.count for u in roster.units if u.state not in ("running", "failed") and u.time < time)
        everyone = max(self.units, roster.listed)
        if time == self.boundary.accept_at[0] or short >= everyone:
            return decision
        longer = attrs.evolve(self, boundary=Boundary([time])).judge(roster, everyone - short)
        aim = f"{number(time)} {self.spec.time_unit}, to make up for {counted(short, 'unit')} taken off"
        reasons = {
            "accept": f"The other units reached {aim}, with no failure.",
            "reject": f"A unit failed while the others ran on to {aim}.",
            "continue": f"The other units must reach {aim}: {figure(time - (longer.reading or 0), 10)} "
            f"{self.spec.time_unit} more than the log shows. Or put fresh units in the place of those taken off.",
        }
        warnings = late_failures(roster.count("failed") - longer.failures)
        return attrs.evolve(longer, reason=reasons[longer.verdict], step="make-up", warnings=warnings)

    def removal_cases(self) -> list[Step]:
        make_up = Step(
            "In place of a fresh unit, the engineer may work out a longer time for the others. Run them to "
            "that time in step [run]. A failure during the extra time REJECTS the lot.",
            "make-up",
        )
        return [*super().removal_cases(), make_up]


class Demonstration:
    """A fixed number of units run together to a fixed time, without replacement. The number that fail is binomial.

    The duration, or the number of units, is the least at which a lot that just meets the requirement passes no more
    often than the consumer's risk.
    """

    name = "demonstration"
    title = "Zero-failure, one-failure or c-failure life test"
    source = (
        'The classical binomial test, as in Sun-Keun Seo, "Development of Mixed Reliability Demonstration Test '
        'Plans", 2015'
    )
    spec_class = DemonstrationSpec
    plan_class = DemonstrationPlan
    example = files("reliplan_specs") / "demonstration.toml"

    @hookimpl
    def design(self, spec: DemonstrationSpec) -> DemonstrationPlan:
        test = spec.test
        free = test.allowed_failures is None and spec.claim.producer_risk is not None
        c = test.allowed_failures or 0
        if test.units and test.duration and not free:
            return DemonstrationPlan(test.units, test.duration, c)
        if plan := _solve(spec, c, MAX_UNITS if free else c):
            return plan
        raise _impossible(spec)

    @hookimpl
    def layout(self, spec: DemonstrationSpec, plan: DemonstrationPlan) -> Together:
        boundary = Boundary([plan.duration], allowed_failures=plan.allowed_failures)
        if plan.allowed_failures:
            return Together(spec, boundary, plan.units)
        return WithMakeUp(spec, boundary, plan.units, spec.test.rounding)

    @hookimpl
    def assess(self, spec: DemonstrationSpec) -> Assessment:
        return Assessment(defaults=["allowed_failures"] if spec.claim.producer_risk is None else [])
