"""The search for a fixed-length plan whose failures are found only at checks. Its time is a whole number of them."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import attrs

from reliplan.plugin import Boundary, Rounding, SpecError, as_typed, floats, least, most_failures, number, special

from .design import find_fixed_plan, least_plan
from .model import FixedPlan, FixedSpec, MtbfSpec

_MOST_FAILURES = 2000
# Times come in steps, so a count of failures can pass where the next does not. This many are tried below a find.
_LOOK_BACK = 4


def find_plan(spec: FixedSpec) -> FixedPlan:
    """Solve for whichever of the total time and the allowed failures the spec leaves open."""
    failures, time = spec.test.allowed_failures, spec.test.total_time
    if time and failures is not None:
        return FixedPlan(failures, time)
    if plan := _solve(spec):
        return plan
    find_fixed_plan(spec)  # If there is no plan even without checks, that is the error to give.
    raise _too_coarse(spec, lambda other: _solve(other) is not None)


def least_plan_or_refusal(spec: MtbfSpec, high: int) -> FixedPlan:
    """The plan with the fewest allowed failures, up to `high`, that keeps both risks."""
    if plan := _least_plan(spec, 0, high):
        return plan
    raise _too_coarse(spec, lambda other: _least_plan(other, 0, high) is not None)


def _solve(spec: FixedSpec) -> FixedPlan | None:
    failures, time = spec.test.allowed_failures, spec.test.total_time
    if failures is not None:
        return _least_plan(spec, failures, failures)
    if time is None:
        return _least_plan(spec, 0, _MOST_FAILURES)
    most = most_failures(lambda count: _keeps_consumer_risk(spec, FixedPlan(count, time)), _MOST_FAILURES)
    if most is None or not _keeps_producer_risk(spec, FixedPlan(most, time)):
        return None
    return FixedPlan(most, time)


def _passes(spec: MtbfSpec, plan: FixedPlan, quality: float) -> float:
    boundary = Boundary([plan.total_time], allowed_failures=plan.allowed_failures)
    return float(spec.layout_for(boundary).oc(floats([quality]))[0])


def _keeps_consumer_risk(spec: MtbfSpec, plan: FixedPlan) -> bool:
    return spec.claim.meets_consumer_risk(_passes(spec, plan, spec.claim.required))


def _keeps_producer_risk(spec: MtbfSpec, plan: FixedPlan) -> bool:
    return spec.claim.goal is None or spec.claim.meets_producer_risk(1 - _passes(spec, plan, spec.claim.goal))


def _least_plan(spec: MtbfSpec, low: int, high: int) -> FixedPlan | None:
    watched = least_plan(spec, low, high)
    if watched is None:
        return None
    low = max(low, watched.allowed_failures - _LOOK_BACK)

    @cache
    def fair_plan(failures: int) -> FixedPlan | None:
        plan = _shortest(spec, failures)
        return plan if _keeps_producer_risk(spec, plan) else None

    found = least(lambda failures: fair_plan(failures) is not None, low, high)
    if found is None:
        return None
    return next(filter(None, map(fair_plan, range(max(low, found - _LOOK_BACK), found + 1))))


def _shortest(spec: MtbfSpec, failures: int) -> FixedPlan:
    """The least time that keeps the consumer's risk with this many failures allowed."""
    interval = as_typed(spec.test.check_every or 0)

    def plan_of(ticks: int) -> FixedPlan:
        time = float(interval * ticks)
        if spec.test.time_resolution:  # Any time after the tick before needs the same ticks.
            rounded = spec.test.rounding.down(time)
            time = rounded if rounded > interval * (ticks - 1) else spec.test.rounding.up(time)
        return FixedPlan(failures, time)

    # The time without checks is always enough, so look for how many ticks can be taken off it.
    watched = spec.scale(spec.claim.required) * special.gammainccinv(failures + 1, spec.claim.consumer_risk)
    enough = math.ceil(watched / interval)
    too_many = least(lambda fewer: not _keeps_consumer_risk(spec, plan_of(enough - fewer)), 1, enough - 1)
    return plan_of(1 if too_many is None else enough - too_many + 1)


def _too_coarse(spec: MtbfSpec, has_plan: Callable[[Any], bool]) -> SpecError:
    interval = spec.test.check_every or 0
    problem = f"is {number(interval)}, at which no plan keeps the risks."
    shorter = interval
    for _ in range(60):
        shorter = Rounding(digits=2).down(min(shorter * 0.7, 4 * float(spec.scale(spec.claim.required))))
        try:
            if has_plan(attrs.evolve(spec, test=attrs.evolve(spec.test, check_every=shorter))):
                return SpecError("test.check_every", f"{problem} Checking every {number(shorter)} would work.")
        except SpecError:  # It has come to too many checks.
            break
    cure = "No shorter interval would either: allow more failures or more time, or watch for failures and remove it."
    return SpecError("test.check_every", f"{problem} {cure}")
