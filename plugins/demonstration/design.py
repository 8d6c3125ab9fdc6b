"""The search for the units, the duration and the failures to allow."""

from reliplan.plugin import (
    MAX_UNITS,
    LifeSpec,
    SpecError,
    binomial_cdf,
    least,
    least_sized_plan,
    least_timed_plan,
    number,
    percent,
)

from .model import DemonstrationPlan, DemonstrationSpec
from .probability import consumer_risk, exact_duration, failing_if_bad, producer_risk


def find_plan(spec: DemonstrationSpec) -> DemonstrationPlan:
    """Solve for whatever the spec leaves open. The failures are open only if there is a producer's risk to keep."""
    test = spec.test
    failures = test.allowed_failures or 0
    if test.allowed_failures is None and spec.claim.producer_risk is not None:
        plan = _least_plan(spec, 0, MAX_UNITS)
    elif test.units and test.duration:
        plan = DemonstrationPlan(test.units, test.duration, failures)
    else:
        plan = _least_plan(spec, failures, failures)
    if plan is None:
        raise _why_impossible(spec)
    return plan


def _keeps_producer_risk(spec: LifeSpec, units: int, duration: float, failures: int) -> bool:
    return spec.claim.meets_producer_risk(producer_risk(spec, units, duration, failures))


def _least_units(spec: LifeSpec, duration: float, failures: int) -> int | None:
    failing = failing_if_bad(spec, duration)

    def is_enough(units: int) -> bool:
        return spec.claim.meets_consumer_risk(float(binomial_cdf(failures, units, failing)))

    return least(is_enough, failures + 1, MAX_UNITS)


def _least_plan(spec: DemonstrationSpec, low: int, high: int) -> DemonstrationPlan | None:
    """The plan with the fewest allowed failures, from low to high, that keeps both risks."""
    units = spec.test.units
    duration = spec.test.duration
    if units and duration:
        return _solve_failures(spec, units, duration, low, min(high, units - 1))
    if units:
        return _solve_duration(spec, units, low, min(high, units - 1))
    assert duration
    return _solve_units(spec, duration, low, high)


def _solve_failures(spec: LifeSpec, units: int, duration: float, low: int, high: int) -> DemonstrationPlan | None:
    failures = least(lambda count: _keeps_producer_risk(spec, units, duration, count), low, high)
    if failures is None:
        return None
    if not spec.claim.meets_consumer_risk(consumer_risk(spec, units, duration, failures)):
        return None
    return DemonstrationPlan(units, duration, failures)


def _solve_duration(spec: DemonstrationSpec, units: int, low: int, high: int) -> DemonstrationPlan | None:
    found = least_timed_plan(
        lambda failures: exact_duration(spec, units, failures),
        lambda failures, duration: _keeps_producer_risk(spec, units, duration, failures),
        spec.test.time_resolution,
        low,
        high,
    )
    if found is None:
        return None
    failures, duration = found
    return DemonstrationPlan(units, duration, failures)


def _solve_units(spec: LifeSpec, duration: float, low: int, high: int) -> DemonstrationPlan | None:
    found = least_sized_plan(
        lambda failures: _least_units(spec, duration, failures),
        lambda failures, units: _keeps_producer_risk(spec, int(units), duration, failures),
        low,
        high,
    )
    if found is None:
        return None
    failures, units = found
    return DemonstrationPlan(int(units), duration, failures)


def _why_impossible(spec: DemonstrationSpec) -> SpecError:
    test = spec.test
    if test.duration and not test.units and _least_units(spec, test.duration, test.allowed_failures or 0) is None:
        return SpecError(
            "test.duration",
            f"is {number(test.duration)}, which needs over {MAX_UNITS} units. "
            "Test for longer, allow fewer failures, or relax the requirement.",
        )

    risk = percent(spec.claim.producer_risk or 0)
    if test.allowed_failures is not None and (other := _least_plan(spec, test.allowed_failures, MAX_UNITS)):
        return SpecError(
            "test.allowed_failures",
            f"is {test.allowed_failures}, too few to keep the producer's risk of {risk} as well as the confidence. "
            f"Allow {other.allowed_failures}, or raise goal.producer_risk.",
        )

    if test.units:
        key = "test.units"
        value = number(test.units)
    else:
        key = "test.duration"
        value = number(test.duration or 0)
    if test.time_resolution:
        cure = "Raise it, use a finer time_resolution, or raise the goal or goal.producer_risk."
    else:
        cure = "Raise it, or raise the goal or goal.producer_risk."
    return SpecError(
        key,
        f"is {value}, too small for any plan to keep the producer's risk of {risk} as well as the confidence. {cure}",
    )
