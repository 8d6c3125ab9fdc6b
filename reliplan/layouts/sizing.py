"""Designing a life test from nothing but its chance of acceptance."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from ..base.errors import SpecError
from ..base.limits import MAX_UNITS
from ..maths.distributions import Array, floats
from ..maths.search import find_root, least_timed_plan
from ..spec.life import LifeSpec

Plan = TypeVar("Plan")


def design_from_oc(
    spec: LifeSpec,
    plan: Callable[[int, float], Plan],
    oc: Callable[[Any, Plan, Array], ArrayLike],
    *,
    low: int = 1,
    high: int = MAX_UNITS,
) -> Plan:
    """Design a plan that is a whole number and a time: the least number, and its least time, that keep both risks.

    Args:
        spec: Gives the risks, any range of shapes, and any `test.time_resolution`.
        plan: Makes a plan of the number and the time, as a plan class with those two fields does.
        oc: The chance of acceptance, from (spec, plan, at). A longer time must lower it, and a greater number must
            tell the requirement and the goal apart better.
        low: The least number to try. With no producer's risk, it is the answer.
        high: The greatest.

    Raises:
        SpecError: If no number up to `high` keeps both risks.
    """
    claim = spec.claim

    def chance(each: LifeSpec, number: int, time: float, at: float) -> float:
        return float(floats(oc(each, plan(number, time), floats([at])))[0])

    def least_time(number: int) -> float:
        def excess_risk(log_time: float) -> float:
            risk = spec.highest(lambda each: chance(each, number, math.exp(log_time), claim.required))
            return risk - claim.consumer_risk

        return math.exp(find_root(excess_risk, math.log(float(spec.scale(claim.required)))))

    def is_fair(number: int, time: float) -> bool:
        goal = claim.goal
        return goal is None or claim.meets_producer_risk(1 - spec.lowest(lambda each: chance(each, number, time, goal)))

    resolution = getattr(getattr(spec, "test", None), "time_resolution", None)
    found = least_timed_plan(least_time, is_fair, resolution, low, high)
    if found is None:
        raise SpecError("goal", "is too close to the requirement for any plan. Move it further, or allow larger risks.")
    return plan(*found)
