"""The fixed-length MTBF test."""

from importlib.resources import files

import attrs

from reliplan.plugin import (
    MAX_UNITS,
    Assessment,
    Boundary,
    ExponentialSpec,
    Failures,
    SpecError,
    Time,
    TimedTest,
    TotalTime,
    Units,
    figure,
    hookimpl,
    key,
    least,
    least_timed_plan,
    number,
    special,
)


@attrs.frozen
class Test(TimedTest):
    allowed_failures: Failures | None = key("Default: 0, or the fewest that meet the producer's risk.", None)
    total_time: Time | None = key("The time of all stations together. Alone, it gives the failures to allow.", None)
    stations: Units = key("The units that run at once.", 1)


@attrs.frozen
class FixedSpec(ExponentialSpec):
    test: Test = key("What is fixed about the test.", Test())


@attrs.frozen
class FixedPlan:
    allowed_failures: int
    total_time: Time


def _fair(spec: ExponentialSpec, c: int, time: float) -> bool:
    claim = spec.claim
    return claim.goal is None or claim.meets_producer_risk(special.gammainc(c + 1, time / spec.scale(claim.goal)))


def least_plan(
    spec: ExponentialSpec, resolution: float | None, low: int = 0, high: int = MAX_UNITS
) -> FixedPlan | None:
    """T = θ1 Q(1 - β; c + 1), with the least c from low to high that keeps the producer's risk."""
    life, risk = float(spec.scale(spec.claim.required)), spec.claim.consumer_risk
    found = least_timed_plan(
        lambda c: life * special.gammainccinv(c + 1, risk), lambda c, time: _fair(spec, c, time), resolution, low, high
    )
    return FixedPlan(*found) if found else None


def _for_time(spec: FixedSpec, time: float) -> FixedPlan:
    """The most failures that this much time may have."""
    mean = time / spec.scale(spec.claim.required)
    unsafe = least(lambda c: not spec.claim.meets_consumer_risk(special.gammaincc(c + 1, mean)), 0, MAX_UNITS + 1)
    if unsafe is None:
        raise SpecError("test.total_time", f"is {number(time)}, which allows over {MAX_UNITS} failures. Shorten it.")
    if unsafe and _fair(spec, unsafe - 1, time):
        return FixedPlan(unsafe - 1, time)
    other = least_plan(spec, spec.test.time_resolution)
    cure = f"Use {figure(other.total_time, 15)}" if other else "Relax the goal"
    raise SpecError(
        "test.total_time", f"is {number(time)}, which cannot keep the risks. {cure}, or give allowed_failures too."
    )


class Fixed:
    """Units run with repair or replacement until their time adds up to a fixed total, and too many failures reject.

    The number of failures is Poisson, so the total time comes from a chi-square quantile.
    """

    name = "mtbf-fixed"
    title = "Fixed-length MTBF test with repair or replacement"
    source = "The classical time-terminated test for an exponential life"
    spec_class = FixedSpec
    plan_class = FixedPlan
    example = files("reliplan_specs") / "mtbf-fixed.toml"

    @hookimpl
    def design(self, spec: FixedSpec) -> FixedPlan:
        c, time, resolution = spec.test.allowed_failures, spec.test.total_time, spec.test.time_resolution
        if time:
            return _for_time(spec, time) if c is None else FixedPlan(c, time)
        if plan := least_plan(spec, resolution, c or 0, MAX_UNITS if c is None else c):
            return plan
        if c is not None and (other := least_plan(spec, resolution, c)):
            cure = f"Allow {other.allowed_failures}, or raise goal.producer_risk."
            raise SpecError("test.allowed_failures", f"is {c}, too few to keep the producer's risk. {cure}")
        cure = (
            f"Move it further from the requirement, {'use a finer time_resolution, ' * bool(resolution)}or allow "
            "larger risks."
        )
        raise SpecError("goal", f"needs a plan with over {MAX_UNITS} allowed failures, which is the limit. {cure}")

    @hookimpl
    def layout(self, spec: FixedSpec, plan: FixedPlan) -> TotalTime:
        return TotalTime(spec, Boundary([plan.total_time], allowed_failures=plan.allowed_failures), spec.test.stations)

    @hookimpl
    def assess(self, spec: FixedSpec) -> Assessment:
        default = spec.test.total_time is None and spec.claim.producer_risk is None
        return Assessment(defaults=["allowed_failures"] * default)
