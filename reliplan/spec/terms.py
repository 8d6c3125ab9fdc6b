"""The field's other ways to state a quality, turned into the ones that families work in.

A rate becomes a mean life, and a failing share a reliability. So no family, old or new, meets a quality that is better
the lower it is.
"""

from typing import TypeVar

import attrs

from ..base.errors import SpecError
from ..base.wording import number
from ..maths.exact import complement
from ..maths.laws import LifeLaw
from .keys import POSITIVE, PROBABILITY
from .measures import Claim, Fraction, Lifetime, Restated
from .tables import CountGoal, CountRequirement, Goal, LifeGoal, LifeRequirement, Requirement
from .units import HOURS_A_YEAR, hours_in

RATES = ("failure_rate", "fit")
_SHARES = ("afr", "ltpd", "aql")
LifePoint = TypeVar("LifePoint", LifeRequirement, LifeGoal)
CountPoint = TypeVar("CountPoint", CountRequirement, CountGoal)


def is_other_term(point: Requirement | Goal | None) -> bool:
    return isinstance(point, LifeRequirement | LifeGoal | CountRequirement | CountGoal) and point.stated in (
        *RATES,
        *_SHARES,
        "discrimination_ratio",
    )


def as_reliability(point: CountPoint) -> CountPoint:
    if point.stated not in _SHARES:
        return point
    return attrs.evolve(point, reliability=complement(point.value), **{point.stated: None})


def as_life(point: LifePoint, table: str, unit: str, unit_key: str) -> LifePoint:
    """`table` names the point, and `unit_key` the key that gives the `unit` in use."""
    name = point.stated
    if name not in (*RATES, *_SHARES):
        return point
    hours = hours_in(unit)
    if name in ("fit", "afr") and hours is None:
        other = "failure_rate" if name == "fit" else "reliability and mission_time"
        raise SpecError(f"{table}.{name}", f'counts time, but {unit_key} is "{unit}". State it as {other}.')
    if point.mission_time and name in (*RATES, "afr"):
        raise SpecError(f"{table}.mission_time", f"is not used with {name}. Remove it.")
    values: dict[str, float | None] = {name: None}
    if name in RATES:
        life = (1.0 if name == "failure_rate" else float(10**9 / (hours or 1))) / point.value
        if life not in POSITIVE:
            raise SpecError(
                f"{table}.{name}", f"is {number(point.value)}, a mean life outside 1e-30 to 1e30. Check it."
            )
        values["mean_life"] = life
    else:
        values["reliability"] = complement(point.value)
    if name == "afr":
        values["mission_time"] = float(HOURS_A_YEAR / (hours or 1))
    return attrs.evolve(point, **values)  # type: ignore[arg-type]


def goal_by_ratio(goal: LifeGoal, requirement: LifeRequirement, law: LifeLaw) -> LifeGoal:
    """The goal in the requirement's own key, which must be one of the base terms."""
    ratio = goal.value
    if not requirement.reliability:
        quality, allowed = requirement.value * ratio, POSITIVE
    elif requirement.mission_time:
        measure = Lifetime.of("reliability", law, "", requirement.mission_time)
        quality, allowed = float(measure.quality(measure.severity(requirement.value) / ratio)), PROBABILITY
    else:
        raise SpecError("goal.discrimination_ratio", "is a ratio of lives. Give requirement.mission_time, or goal.aql.")
    if quality not in allowed:
        raise SpecError("goal.discrimination_ratio", f"is {number(ratio)}, too large to work with. Lower it.")
    values = {"bx_life" if requirement.bx_life else requirement.stated: quality}
    return attrs.evolve(goal, discrimination_ratio=None, name_given=requirement.name_given, **values)


def check_order(stated: tuple[Requirement, Goal | None], base: tuple[Requirement, Goal | None]) -> None:
    """Check the goal against the requirement here, where the error can still name the keys that the user wrote."""
    (stated_requirement, stated_goal), (requirement, goal) = stated, base
    if stated_goal is None or goal is None:
        return
    key = f"goal.{stated_goal.stated}"
    times = {getattr(point, "mission_time", None) for point in (requirement, goal)}
    if goal.measure != requirement.measure or (stated_goal.stated == "afr" and len(times) > 1):
        own = "aql" if stated_requirement.stated == "ltpd" else stated_requirement.stated
        raise SpecError(key, f"is not the requirement's measure. State it as {own}.")
    if goal.value <= requirement.value:
        problem = f"is no better than requirement.{stated_requirement.stated}."
        raise SpecError(key, f"{problem} The goal is what you expect to have, so it must fail less often.")


def restated(claim: Claim, requirement: Requirement) -> Claim:
    """A family's claim in the measure of the requirement as it was stated, if that is another."""
    if not (is_other_term(requirement) and isinstance(claim.measure, Fraction | Lifetime)):
        return claim
    measure = Restated.of(requirement.stated, claim.measure)
    good = None if claim.goal is None else float(f"{float(measure.convert(claim.goal)):.15g}")
    statement = measure.with_amount(f"at most {measure.figure(number(requirement.value))}")
    return attrs.evolve(claim, measure=measure, statement=statement, required=float(requirement.value), goal=good)
